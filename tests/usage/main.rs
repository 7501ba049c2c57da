//! Glowworm as people use it for their own work: the output of the command, and the library in a program.

mod from_memory;
mod inputs;
mod lessons;
mod measuring;
mod output;
mod own_shaders;
mod own_window;
mod slips;
mod support;

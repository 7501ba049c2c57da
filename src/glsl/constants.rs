//! The shaders' `SHARED` constants, for the layers below `render::shaders`.
#![allow(dead_code, reason = "most are for the passes")]

include!(concat!(env!("OUT_DIR"), "/shared.rs"));

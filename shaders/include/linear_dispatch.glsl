// For passes with one thread for each of a run of items. `linear_groups` in Rust sizes them.

layout(local_size_x = 256) in;

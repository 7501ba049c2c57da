//! Reads scenes, models and textures from files, and writes scenes back.

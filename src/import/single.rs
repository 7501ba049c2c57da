//! One model or texture at a time, for a scene that is being edited.

//! How a command ends.

/// A failure, whose message is for the user.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// A mistake in the arguments that clap cannot see. Its exit status is 2, as for those that it can.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

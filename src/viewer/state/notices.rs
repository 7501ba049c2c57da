//! What the viewer has to tell its user.

use std::time::{Duration, Instant};

#[derive(Debug, Default)]
pub struct Notices {
    /// Something that failed. It stays until it is put right or dismissed.
    pub problem: Option<String>,
    /// Why the user's shaders are not in use. It stays until they are saved again or it is dismissed.
    pub shader_problem: Option<String>,
    /// What the open scene lacks.
    pub warnings: Vec<String>,
    remark: Option<(String, Instant)>,
}

impl Notices {
    /// Says something for about as long as it takes to read.
    pub fn remark(&mut self, text: impl ToString) {
        let text = text.to_string();
        let until = Instant::now() + Duration::from_millis(2000 + 40 * text.len() as u64);
        self.remark = Some((text, until));
    }

    /// With the time that it has left.
    pub fn current_remark(&self) -> Option<(&str, Duration)> {
        let (text, until) = self.remark.as_ref()?;
        Some((text, until.checked_duration_since(Instant::now())?))
    }
}

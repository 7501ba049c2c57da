//! Results go to standard output; progress, warnings and errors to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Outcome;
use crate::import::Progress;

const BAR_STEPS: u64 = 1000;

/// A reader that has had enough, such as `head`, is no failure.
pub fn print(text: impl Display) -> Outcome {
    Ok(pipe(text.to_string().as_bytes()).map(drop)?)
}

/// Writes to standard output, and returns whether anything still reads it.
pub fn pipe(bytes: &[u8]) -> Result<bool, String> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(format!("cannot write to standard output: {error}")),
    }
}

/// What was typed after the program's name.
pub fn words() -> Vec<String> {
    std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect()
}

/// As it would be typed into a shell.
pub fn command_line(words: &[String]) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_./=,:+@%".contains(letter);
    let quoted = |word: &String| match !word.is_empty() && word.chars().all(is_plain) {
        true => format!(" {word}"),
        false => format!(" '{}'", word.replace('\'', r"'\''")),
    };
    words.iter().map(quoted).fold("glowworm".to_owned(), |line, word| line + &word)
}

pub fn print_json(value: &impl serde::Serialize) -> Outcome {
    print(serde_json::to_string_pretty(value)? + "\n")
}

pub fn tell(message: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// A progress bar on a terminal, which is wiped when dropped, and nothing elsewhere.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(BAR_STEPS).with_style(style))
    }

    pub fn show(&self, what: &str, fraction: f32) {
        self.0.set_position((fraction * BAR_STEPS as f32) as u64);
        self.0.set_message(what.to_owned());
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Progress through steps that take about as long each: a bar on a terminal, and up to ten lines in a log.
pub struct Steps {
    what: &'static str,
    count: u32,
    start: Instant,
    bar: Bar,
}

impl Steps {
    pub fn new(what: &'static str, count: u32) -> Self {
        let steps = Self { what, count, start: Instant::now(), bar: Bar::new() };
        steps.bar.show(&format!("{what} 0 of {count}"), 0.0);
        steps
    }

    /// `done` is at least 1.
    pub fn show(&self, done: u32) {
        let Self { what, count, start, bar } = self;
        let seconds_left = start.elapsed().as_secs_f64() * f64::from(count - done) / f64::from(done);
        let left =
            if seconds_left < 1.0 { String::new() } else { format!(", about {seconds_left:.0} s left") };
        let line = format!("{what} {done} of {count}{left}");
        let tenths = |done: u32| 10 * u64::from(done) / u64::from(*count);
        if !bar.0.is_hidden() {
            bar.show(&line, done as f32 / *count as f32);
        } else if tenths(done) > tenths(done - 1) {
            tell(line);
        }
    }
}

/// Runs `work`, and shows `progress` if it takes more than a moment.
pub fn with_progress<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut bar = None;
            while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                let (stage, fraction) = progress.current();
                bar.get_or_insert_with(Bar::new).show(&stage, fraction);
            }
        });
        work()
    })
}

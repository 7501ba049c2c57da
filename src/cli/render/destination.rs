//! Where the pictures go.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageError};

use super::encode::Format;
use super::gif::{Animation, FASTEST_RATE};
use crate::cli::{Outcome, WrongUsage, terminal, write_output};

pub(super) enum Destination {
    File(PathBuf),
    /// A file for each frame.
    Numbered(Pattern),
    /// One GIF for all frames.
    Animation {
        path: PathBuf,
        fps: f64,
    },
    /// One picture after another.
    StandardOutput,
}

/// A file name, around its last run of `#`.
pub(super) struct Pattern {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Destination {
    /// `count` is `None` for a still, in whose name a `#` is a letter like any other.
    pub fn new(path: &Path, format: Format, count: Option<u32>, fps: f64) -> Outcome<Self> {
        if path == Path::new("-") {
            if std::io::stdout().is_terminal() {
                let cause = "a picture is not written to a terminal; pipe it to a program, or name a file";
                return Err(WrongUsage(cause.into()).into());
            }
            return Ok(Self::StandardOutput);
        }
        match (count, Pattern::of(path)) {
            (Some(_), Some(pattern)) => return Ok(Self::Numbered(pattern)),
            (None, Some(Pattern { digits: 2.., .. })) => {
                terminal::warn("a run of # becomes a number only with --frames or --turntable")
            }
            (Some(count @ 2..), None) if !matches!(format, Format::Gif(_)) => {
                return Err(WrongUsage(one_name_for_many(path, count)).into());
            }
            _ => {}
        }
        if count.is_none_or(|count| count == 1) {
            return Ok(Self::File(path.into()));
        }
        if fps > FASTEST_RATE {
            terminal::warn(format_args!(
                "a GIF plays at most {FASTEST_RATE} frames a second, so this one is slowed"
            ));
        }
        Ok(Self::Animation { path: path.into(), fps })
    }

    /// Of the files that `count` pictures go to, the first and all that exist.
    pub fn files_at_stake(&self, count: u32) -> Vec<PathBuf> {
        match self {
            Self::File(path) | Self::Animation { path, .. } => vec![path.clone()],
            Self::Numbered(pattern) => {
                let taken = pattern
                    .numbers_in_folder()
                    .unwrap_or_else(|| (1..count).filter(|&it| pattern.path(it).exists()).collect());
                [0].into_iter().chain(taken).filter(|&it| it < count).map(|it| pattern.path(it)).collect()
            }
            Self::StandardOutput => Vec::new(),
        }
    }

    /// Stops early if the reader of standard output has had enough. An animation that gets fewer than
    /// `count` pictures is not written.
    pub fn write(
        self,
        pictures: impl IntoIterator<Item = DynamicImage>,
        format: Format,
        count: u32,
    ) -> Result<(), String> {
        let unencoded = |error: ImageError| format!("cannot encode the picture: {error}");
        let write = |path: &Path, bytes: &[u8]| write_output(path, bytes).map_err(|error| error.to_string());
        let mut pictures = pictures.into_iter();
        match self {
            Self::File(path) => {
                pictures.try_for_each(|it| write(&path, &format.encode(&it).map_err(unencoded)?))
            }
            Self::Numbered(pattern) => (0..).zip(pictures).try_for_each(|(number, picture)| {
                write(&pattern.path(number), &format.encode(&picture).map_err(unencoded)?)
            }),
            Self::Animation { path, fps } => {
                let mut bytes = Vec::new();
                let mut animation = Animation::new(&mut bytes, fps).map_err(unencoded)?;
                pictures.try_for_each(|picture| animation.add(&picture)).map_err(unencoded)?;
                if animation.finish() == count { write(&path, &bytes) } else { Ok(()) }
            }
            Self::StandardOutput => {
                for picture in pictures {
                    if !terminal::pipe(&format.encode(&picture).map_err(unencoded)?)? {
                        break;
                    }
                }
                Ok(())
            }
        }
    }
}

impl Pattern {
    fn of(path: &Path) -> Option<Self> {
        let (start, after) = path.file_name()?.to_str()?.rsplit_once('#')?;
        let before = start.trim_end_matches('#');
        let (folder, digits) = (path.parent()?.into(), start.len() - before.len() + 1);
        Some(Self { folder, before: before.into(), digits, after: after.into() })
    }

    /// Those in the names there that may be of this pattern, in any letter case. `None` if it cannot be listed.
    fn numbers_in_folder(&self) -> Option<Vec<u32>> {
        let number =
            |name: &str| name.get(self.before.len()..name.len().checked_sub(self.after.len())?)?.parse().ok();
        let entries = Path::new(".").join(&self.folder).read_dir().ok()?;
        Some(entries.filter_map(|entry| number(entry.ok()?.file_name().to_str()?)).collect())
    }

    fn path(&self, number: u32) -> PathBuf {
        let Self { folder, before, digits, after } = self;
        folder.join(format!("{before}{number:0digits$}{after}"))
    }
}

fn one_name_for_many(path: &Path, count: u32) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let extension = path.extension().map_or("png".into(), |it| it.to_string_lossy());
    let run = "#".repeat((count - 1).to_string().len().max(3));
    format!(
        "{count} frames cannot go into {}; number them with -o '{}', or use a .gif, or - for standard output",
        path.display(),
        path.with_file_name(format!("{stem}-{run}.{extension}")).display()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_run_in_the_files_own_name_becomes_the_number() {
        let named = |pattern: &str, number| Some(Pattern::of(Path::new(pattern))?.path(number));
        assert_eq!(named("f###.png", 7), Some("f007.png".into()));
        assert_eq!(named("#.png", 123), Some("123.png".into()));
        assert_eq!(named("C#/take#2-é##b.exr", 0), Some("C#/take#2-é00b.exr".into()));
        assert_eq!(named("C#/a.png", 0), None);
    }
}

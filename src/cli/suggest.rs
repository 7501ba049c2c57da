//! What a command line that does not parse was probably meant to be.

use std::path::Path;

use clap::Command;
use clap::error::ErrorKind;

/// What people try as the viewer's command, which has no name.
const WORDS_FOR_VIEWING: [&str; 5] = ["view", "viewer", "open", "show", "run"];
/// To try on words that name no command, the likeliest first.
const COMMANDS: [&str; 5] = ["render", "capture", "info", "bench", "verify"];

/// `words` follow the program's name, and so do those of the result.
pub fn probably_meant(program: &Command, words: &[String]) -> Option<Vec<String>> {
    let commands: Vec<_> = program.get_subcommands().map(Command::get_name).collect();
    let (first, rest) = words.split_first()?;
    let with = |command: &str, rest: &[String]| [&[command.to_owned()], rest].concat();
    let with_any = |rest: &[String]| COMMANDS.map(|command| with(command, rest)).to_vec();
    let is_file = |word: &str| Path::new(word).is_file();

    let later = words.iter().position(|word| commands.contains(&word.as_str()) && !is_file(word));
    let guesses = match (later, misspelt(first, commands.iter().copied())) {
        (Some(at), _) => vec![with(&words[at], &[&words[..at], &words[at + 1..]].concat())],
        _ if is_file(first) => with_any(words),
        _ if misspelt(first, WORDS_FOR_VIEWING).is_some() => [vec![rest.to_vec()], with_any(rest)].concat(),
        (_, Some(command)) => vec![with(command, rest)],
        _ => with_any(words),
    };
    let fault = |guess: &[String]| {
        program.clone().no_binary_name(true).try_get_matches_from(guess).err().map(|error| error.kind())
    };
    if matches!(fault(words), Some(ErrorKind::ValueValidation | ErrorKind::InvalidValue)) {
        return None;
    }
    let changed = || guesses.iter().filter(|guess| *guess != words);
    let mended = guesses.iter().filter_map(|guess| with_output_flag(guess));
    let completed = changed().filter_map(|guess| with_some_output(guess));
    let sound = changed().cloned().chain(mended).chain(completed).find(|guess| fault(guess).is_none());
    // Its own error will then say what else is wrong.
    let is_close =
        |guess: &&Vec<String>| guesses.len() == 1 || fault(guess) == Some(ErrorKind::ValueValidation);
    sound.or_else(|| changed().find(is_close).cloned())
}

/// Whether `word` is more likely a slip for a command than the name of a scene.
pub fn is_like_a_command(program: &Command, word: &str) -> bool {
    misspelt(word, program.get_subcommands().map(Command::get_name).chain(WORDS_FOR_VIEWING)).is_some()
}

fn misspelt<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let slips = known.into_iter().map(|known| (strsim::damerau_levenshtein(&word, known), known));
    slips.min().filter(|(slips, known)| *slips <= known.len() / 3 && !word.contains('.')).map(|(_, it)| it)
}

/// `render cubes a.png` lacks only the flag.
fn with_output_flag(words: &[String]) -> Option<Vec<String>> {
    let is_picture = |word: &String| {
        let extension = Path::new(word).extension().unwrap_or_default().to_ascii_lowercase();
        !word.contains('=') && ["png", "jpg", "jpeg", "exr", "gif", "rdc"].iter().any(|it| extension == *it)
    };
    let at = words.iter().rposition(is_picture)?;
    Some([&words[..at], &["-o".into()], &words[at..]].concat())
}

fn with_some_output(words: &[String]) -> Option<Vec<String>> {
    let [command, scene, ..] = words else { return None };
    let stem = Path::new(scene).file_stem()?.to_str().filter(|stem| !stem.starts_with('-'));
    let extension = if command == "capture" { "rdc" } else { "png" };
    Some([words, &["-o".into(), format!("{}.{extension}", stem.unwrap_or("frame"))]].concat())
}

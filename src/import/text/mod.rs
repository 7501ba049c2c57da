//! Text as editors really save it: any common encoding, byte-order mark and line ending.

pub(super) mod statements;

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// How a file spells its text, so that it can be written back the same way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TextForm {
    encoding: Encoding,
    marked: bool,
    line_ending: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    /// Stands for any legacy code page, since it carries every byte there and back.
    Windows1252,
}

/// The encoding as far as the first bytes tell it, and what follows any byte-order mark.
fn sniff(bytes: &[u8]) -> (Encoding, &[u8]) {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Utf8, rest),
        [0xFF, 0xFE, rest @ ..] => (Encoding::Utf16Little, rest),
        [0xFE, 0xFF, rest @ ..] => (Encoding::Utf16Big, rest),
        [1..=127, 0, ..] => (Encoding::Utf16Little, bytes),
        [0, 1..=127, ..] => (Encoding::Utf16Big, bytes),
        _ => (Encoding::Utf8, bytes),
    }
}

/// `bytes` with no byte-order mark, in an encoding that spells ASCII as ASCII.
pub(super) fn ascii_compatible(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (wide, body) = match sniff(bytes) {
        (Encoding::Utf16Little, body) => (UTF_16LE, body),
        (Encoding::Utf16Big, body) => (UTF_16BE, body),
        (_, body) => return body.into(),
    };
    wide.decode_without_bom_handling(body).0.into_owned().into_bytes().into()
}

/// As UTF-8 if it is that, and as Windows-1252 otherwise.
pub(super) fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// The text with `\n` between its lines, and the form that it had.
pub(super) fn decode(bytes: &[u8]) -> (String, TextForm) {
    let (encoding, body) = sniff(bytes);
    let is_legacy = encoding == Encoding::Utf8 && str::from_utf8(body).is_err();
    let narrow = ascii_compatible(bytes);
    let text = decode_narrow(&narrow);
    let count = |ending: &str| text.matches(ending).count();
    let pairs = count("\r\n");
    let endings = [(count("\r") - pairs, "\r"), (pairs, "\r\n"), (count("\n") - pairs, "\n")];
    let form = TextForm {
        encoding: if is_legacy { Encoding::Windows1252 } else { encoding },
        marked: body.len() < bytes.len(),
        line_ending: endings.iter().max_by_key(|(count, _)| count).map_or("\n", |(_, ending)| ending),
    };
    // DOS programs end a file with Ctrl-Z, and an interrupted copy pads it with zeros.
    let text = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches(['\x1a', '\0']);
    (text.replace("\r\n", "\n").replace('\r', "\n"), form)
}

impl TextForm {
    /// The reverse of [`decode`]. Text that a legacy code page cannot hold is written as UTF-8.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mut text = text.replace('\n', self.line_ending);
        if self.marked && self.encoding != Encoding::Windows1252 {
            text.insert(0, BYTE_ORDER_MARK);
        }
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => match WINDOWS_1252.encode(&text) {
                (bytes, _, false) if decode_narrow(&bytes) == text => bytes.into_owned(),
                _ => text.into_bytes(),
            },
        }
    }
}

/// What `name` may really be, if it was in a legacy code page other than the one that we assumed.
pub(super) fn other_readings(name: &str) -> Vec<String> {
    use encoding_rs::{BIG5, EUC_KR, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
    let (bytes, _, lossy) = WINDOWS_1252.encode(name);
    if lossy || name.is_ascii() {
        return Vec::new();
    }
    [WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK, BIG5, EUC_KR, MACINTOSH]
        .iter()
        .filter_map(|page| page.decode_without_bom_handling_and_without_replacement(&bytes))
        .map(Cow::into_owned)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_reads_the_same_and_is_written_back_as_it_was() {
        let forms: [&[u8]; 8] = [
            b"a\n\xC3\xA9\n",
            b"\xEF\xBB\xBFa\r\n\xC3\xA9\r\n",
            b"a\r\xC3\xA9\r",
            b"a\r\n\xE9\r\n",
            b"\xFF\xFEa\0\r\0\n\0\xE9\0\r\0\n\0",
            b"\xFE\xFF\0a\0\n\0\xE9\0\n",
            b"a\0\n\0\xE9\0\n\0",
            b"\0a\0\n\0\xE9\0\n",
        ];
        for bytes in forms {
            let (text, form) = decode(bytes);
            assert_eq!(text, "a\né\n");
            assert_eq!(form.encode(&text), bytes);
        }
    }

    #[test]
    fn text_that_a_code_page_cannot_hold_becomes_utf8() {
        assert_eq!(decode(b"\xE9").1.encode("é光"), "é光".as_bytes());
    }
}

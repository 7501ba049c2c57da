//! The chunks of a GLB file.

use crate::import::gltf::lookup::Fallible;

const HEADER_BYTES: usize = 12;

/// The JSON and, in a GLB file, the binary chunk.
pub(super) fn split(bytes: &[u8]) -> Fallible<(&[u8], Option<&[u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, None));
    }
    let stated = word(bytes, 8).unwrap_or(HEADER_BYTES);
    let whole = bytes.get(..stated).filter(|_| stated >= HEADER_BYTES);
    let whole =
        whole.ok_or_else(|| format!("is cut short or damaged: it has {} of {stated} bytes", bytes.len()))?;
    if let Some(version) = word(whole, 4).filter(|&version| version != 2) {
        return Err(format!("is GLB {version}; only version 2 is read"));
    }

    let (mut json, mut at) = (None, HEADER_BYTES);
    while let (Some(length), Some(kind)) = (word(whole, at), whole.get(at + 4..at + 8)) {
        let rest = &whole[at + 8..];
        let data = |name| {
            let left = rest.len();
            rest.get(..length).ok_or_else(|| format!("its {name} chunk has {left} of {length} bytes"))
        };
        match (kind, json) {
            (b"JSON", None) => json = Some(data("JSON")?),
            (_, None) => break,
            (b"BIN\0", Some(json)) => return Ok((json, Some(data("BIN")?))),
            // Any other chunk belongs to an extension.
            _ if length > rest.len() => break,
            _ => {}
        }
        // Some writers pad a chunk without counting the padding, and some do not pad at all.
        let end = at + 8 + length;
        at = if whole.get(end + 4..end + 8) == Some(b"BIN\0") { end } else { end.next_multiple_of(4) };
    }
    Ok((json.ok_or("is not valid GLB: it does not start with a JSON chunk")?, None))
}

fn word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

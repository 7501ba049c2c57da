//! The mode ATTRIBUTES: each byte of an element as differences from the element before.

use super::stream::{CUT_SHORT, Decoded, Stream, UNKNOWN_VERSION, unzigzag};

const GROUP: usize = 16;
const LARGEST_BLOCK: usize = 256;

/// `stride` is a multiple of 4, from 4 to 256.
pub(super) fn decode(mut stream: Stream, count: usize, stride: usize) -> Decoded<Vec<u8>> {
    let (has_controls, least_tail) = match stream.byte()? {
        0xa0 => (false, 32),
        0xa1 => (true, 24),
        _ => return Err(UNKNOWN_VERSION),
    };
    // A channel is four bytes of an element. The later version has a control byte and a mode for each.
    let controlled = if has_controls { stride / 4 } else { 0 };
    let tail = stream.take_tail((stride + controlled).max(least_tail))?;
    let (baseline, modes) = tail[tail.len() - stride - controlled..].split_at(stride);
    let mut last: Vec<u32> = baseline.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();

    let block_length = (8192 / stride / GROUP * GROUP).min(LARGEST_BLOCK);
    if count.div_ceil(block_length) * (stride / 4) > stream.0.len() {
        return Err(CUT_SHORT);
    }
    let mut elements = vec![0; count * stride];
    let mut deltas = [[0; LARGEST_BLOCK]; 4];
    for block in elements.chunks_mut(block_length * stride) {
        let (controls, length) = (stream.take(controlled)?, block.len() / stride);
        for (channel, last) in last.iter_mut().enumerate() {
            for (byte, deltas) in deltas.iter_mut().enumerate() {
                let control = controls.get(channel).map(|control| control >> (2 * byte) & 3);
                read_deltas(&mut stream, control, length, deltas)?;
            }
            let mode = modes.get(channel).copied().unwrap_or(0);
            for (index, element) in block.chunks_exact_mut(stride).enumerate() {
                *last = apply(mode, *last, u32::from_le_bytes(deltas.each_ref().map(|all| all[index])))?;
                element[4 * channel..][..4].copy_from_slice(&last.to_le_bytes());
            }
        }
    }
    stream.finish().map(|()| elements)
}

fn read_deltas(stream: &mut Stream, control: Option<u8>, length: usize, deltas: &mut [u8]) -> Decoded<()> {
    let widths = match control {
        None => [0, 2, 4, 8],
        Some(0) => [0, 1, 2, 4],
        Some(1) => [1, 2, 4, 8],
        Some(2) => {
            deltas.fill(0);
            return Ok(());
        }
        Some(_) => {
            deltas[..length].copy_from_slice(stream.take(length)?);
            return Ok(());
        }
    };
    let groups = length.div_ceil(GROUP);
    let header = stream.take(groups.div_ceil(4))?;
    for (index, group) in deltas.as_chunks_mut().0.iter_mut().take(groups).enumerate() {
        read_group(stream, widths[usize::from(header[index / 4] >> (index % 4 * 2) & 3)], group)?;
    }
    Ok(())
}

fn read_group(stream: &mut Stream, bits: usize, group: &mut [u8; GROUP]) -> Decoded<()> {
    let packed = stream.take(GROUP * bits / 8)?;
    match bits {
        0 => group.fill(0),
        8 => group.copy_from_slice(packed),
        _ => {
            // All ones stand for a whole byte that follows the group.
            let escape = (1 << bits) - 1;
            for (index, delta) in group.iter_mut().enumerate() {
                let at = index * bits;
                let shift = if bits == 1 { at % 8 } else { 8 - bits - at % 8 };
                let value = packed[at / 8] >> shift & escape;
                *delta = if value == escape { stream.byte()? } else { value };
            }
        }
    }
    Ok(())
}

fn apply(mode: u8, last: u32, delta: u32) -> Decoded<u32> {
    let in_lanes = |bits: usize| {
        let mask = (1_u32 << bits) - 1;
        let lane =
            |shift: u32| ((last >> shift).wrapping_add(unzigzag(delta >> shift & mask)) & mask) << shift;
        (0..32).step_by(bits).map(lane).sum()
    };
    match (mode & 15, mode >> 4) {
        (0, 0) => Ok(in_lanes(8)),
        (1, 0) => Ok(in_lanes(16)),
        (2, rotation) => Ok(last ^ delta.rotate_right(rotation.into())),
        _ => Err("a channel has an unknown mode"),
    }
}

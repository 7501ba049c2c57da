//! The modes TRIANGLES and INDICES. An index takes `stride` bytes, which is 2 or 4.

use super::stream::{CUT_SHORT, Decoded, Stream, UNKNOWN_VERSION, unzigzag};

pub(super) fn decode_sequence(mut stream: Stream, count: usize, stride: usize) -> Decoded<Vec<u8>> {
    if !matches!(stream.byte()?, 0xd0 | 0xd1) {
        return Err(UNKNOWN_VERSION);
    }
    stream.take_tail(4)?;
    if count > stream.0.len() {
        return Err(CUT_SHORT);
    }
    let (mut indices, mut baselines) = (Vec::with_capacity(count * stride), [0_u32; 2]);
    for _ in 0..count {
        let value = stream.varint()?;
        let baseline = &mut baselines[value as usize & 1];
        *baseline = baseline.wrapping_add(unzigzag(value >> 1));
        indices.extend_from_slice(&baseline.to_le_bytes()[..stride]);
    }
    stream.finish().map(|()| indices)
}

/// `count` is a multiple of 3.
pub(super) fn decode_triangles(mut stream: Stream, count: usize, stride: usize) -> Decoded<Vec<u8>> {
    // Early encoders wrote a version with no codes for the neighbours of the last free index.
    let has_neighbours = match stream.byte()? {
        0xe0 => false,
        0xe1 => true,
        _ => return Err(UNKNOWN_VERSION),
    };
    let (table, codes) = (stream.take_tail(16)?, stream.take(count / 3)?);
    let (edges, vertices) = Default::default();
    let mut triangles = Triangles { stream, has_neighbours, next: 0, last: 0, edges, vertices };
    let mut indices = Vec::with_capacity(count * stride);
    for &code in codes {
        let triangle = match code {
            ..0xf0 => triangles.on_edge(code >> 4, code & 15)?,
            0xf0..0xfe => triangles.apart(0, table[usize::from(code & 15)])?,
            _ => {
                let others = triangles.stream.byte()?;
                if others == 0 {
                    triangles.next = 0;
                }
                triangles.apart(if code == 0xfe { 0 } else { FREE }, others)?
            }
        };
        triangle.iter().for_each(|index| indices.extend_from_slice(&index.to_le_bytes()[..stride]));
    }
    triangles.stream.finish().map(|()| indices)
}

/// The code of a corner whose index is spelt out.
const FREE: u8 = 15;

struct Triangles<'a> {
    stream: Stream<'a>,
    has_neighbours: bool,
    /// The first index that has not been used.
    next: u32,
    /// The last index that was spelt out.
    last: u32,
    edges: Recent<[u32; 2]>,
    vertices: Recent<u32>,
}

impl Triangles<'_> {
    fn on_edge(&mut self, edge: u8, corner: u8) -> Decoded<[u32; 3]> {
        let [a, b] = self.edges.get(edge)?;
        let (c, is_new) = match corner {
            0 | FREE => (self.corner(corner)?, true),
            13 if self.has_neighbours => (self.step(u32::MAX), true),
            14 if self.has_neighbours => (self.step(1), true),
            age => (self.vertices.get(age)?, false),
        };
        if is_new {
            self.vertices.push(c);
        }
        self.edges.push([c, b]);
        self.edges.push([a, c]);
        Ok([a, b, c])
    }

    fn apart(&mut self, first: u8, others: u8) -> Decoded<[u32; 3]> {
        let codes = [first, others >> 4, others & 15];
        let [a, b, c] = [self.corner(codes[0])?, self.corner(codes[1])?, self.corner(codes[2])?];
        for (code, index) in codes.into_iter().zip([a, b, c]) {
            if matches!(code, 0 | FREE) {
                self.vertices.push(index);
            }
        }
        [[b, a], [c, b], [a, c]].into_iter().for_each(|edge| self.edges.push(edge));
        Ok([a, b, c])
    }

    fn corner(&mut self, code: u8) -> Decoded<u32> {
        match code {
            0 => {
                let index = self.next;
                self.next = index.wrapping_add(1);
                Ok(index)
            }
            FREE => self.stream.varint().map(|delta| self.step(unzigzag(delta))),
            age => self.vertices.get(age - 1),
        }
    }

    fn step(&mut self, delta: u32) -> u32 {
        self.last = self.last.wrapping_add(delta);
        self.last
    }
}

/// The last sixteen of something.
#[derive(Default)]
struct Recent<T> {
    ring: [T; 16],
    pushed: usize,
}

impl<T: Copy> Recent<T> {
    fn push(&mut self, value: T) {
        self.ring[self.pushed % 16] = value;
        self.pushed += 1;
    }

    fn get(&self, age: u8) -> Decoded<T> {
        let at = self.pushed.checked_sub(usize::from(age) + 1);
        Ok(self.ring[at.ok_or("a triangle refers to one before the first")? % 16])
    }
}

//! Animated GIF.

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, DynamicImage, Frame, ImageResult};

use super::palette::reduce_colors;

/// Browsers show a frame of less than 2/100 s for 10/100.
pub(super) const FASTEST_RATE: f64 = 50.0;

/// It loops for ever.
pub(super) struct Animation<'a> {
    encoder: GifEncoder<&'a mut Vec<u8>>,
    fps: f64,
    frames: u32,
}

impl<'a> Animation<'a> {
    pub fn new(bytes: &'a mut Vec<u8>, fps: f64) -> ImageResult<Self> {
        let mut encoder = GifEncoder::new(bytes);
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self { encoder, fps: fps.min(FASTEST_RATE), frames: 0 })
    }

    pub fn add(&mut self, picture: &DynamicImage) -> ImageResult<()> {
        // The encoder keeps up to 256 colours as they are. Given more, it makes bands of every gradient.
        let mut pixels = picture.to_rgba8();
        reduce_colors(&mut pixels);
        // Times are whole hundredths of a second. Rounding each start, and not each length, keeps the rate.
        let start = |frame: u32| (100.0 * f64::from(frame) / self.fps).round();
        let hundredths = (start(self.frames + 1) - start(self.frames)) as u16;
        self.frames += 1;
        let delay = Delay::from_numer_denom_ms(10 * u32::from(hundredths), 1);
        self.encoder.encode_frame(Frame::from_parts(pixels, 0, 0, delay))
    }

    /// Ends the file, and returns how many frames it has.
    pub fn finish(self) -> u32 {
        self.frames
    }
}

//! The formats of pictures.

use std::io::Cursor;
use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, ImageResult};

use super::gif::Animation;
use crate::render::{Background, FrameOptions, RenderError, Renderer};
use crate::scene::Scene;

const JPEG_QUALITY: u8 = 95;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    Png(Background),
    Jpeg { quality: u8 },
    Exr(Background),
    Gif(Background),
}

impl Format {
    pub const EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "exr", "gif"];

    /// A name with no extension gets PNG.
    pub fn of(path: &Path, is_transparent: bool, quality: Option<u8>) -> Result<Self, String> {
        let background = if is_transparent { Background::Transparent } else { Background::Shown };
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("jpg" | "jpeg") if is_transparent => {
                Err("a JPEG cannot be transparent; write a .png, .exr or .gif".into())
            }
            Some("jpg" | "jpeg") => Ok(Self::Jpeg { quality: quality.unwrap_or(JPEG_QUALITY) }),
            _ if quality.is_some() => Err("--quality is for JPEG; end the name in .jpg".into()),
            Some("exr") => Ok(Self::Exr(background)),
            Some("gif") => Ok(Self::Gif(background)),
            _ => Ok(Self::Png(background)),
        }
    }

    /// With the channels that this format holds.
    pub fn draw(
        self,
        renderer: &mut Renderer,
        scene: &Scene,
        options: &FrameOptions,
    ) -> Result<DynamicImage, RenderError> {
        Ok(match self {
            Self::Exr(background) => renderer.render_linear(scene, options, background)?.into_image().into(),
            Self::Png(Background::Transparent) | Self::Gif(Background::Transparent) => {
                renderer.render_transparent(scene, options)?.into()
            }
            _ => renderer.render(scene, options)?.into_image().into(),
        })
    }

    pub fn encode(self, picture: &DynamicImage) -> ImageResult<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Png(_) => picture.write_to(Cursor::new(&mut bytes), ImageFormat::Png)?,
            Self::Exr(_) => picture.write_to(Cursor::new(&mut bytes), ImageFormat::OpenExr)?,
            Self::Jpeg { quality } => {
                picture.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, quality))?
            }
            Self::Gif(_) => Animation::new(&mut bytes, 1.0)?.add(picture)?,
        }
        Ok(bytes)
    }
}

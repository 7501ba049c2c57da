use image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Luma, Rgb, RgbImage};

use super::{Folder, encoded};

const SCENE: &str = "[materials.m]\ntexture = 'picture.dat'";

fn first_pixel(bytes: Vec<u8>) -> [u8; 4] {
    let folder = Folder::new();
    folder.write("picture.dat", bytes);
    folder.load("a.toml", SCENE).scene.materials[0].texture.as_ref().unwrap().texture.pixels[(0, 0)].0
}

#[test]
fn formats_are_known_by_content() {
    use ImageFormat::{Bmp, Jpeg, Png, Tga, WebP};
    for format in [Png, Jpeg, Tga, Bmp, WebP] {
        let pixel = first_pixel(encoded(RgbImage::from_pixel(8, 8, Rgb([200, 100, 50])), format));
        assert!(pixel.iter().zip([200, 100, 50, 255]).all(|(a, b)| a.abs_diff(b) <= 2), "{format:?}");
    }
    let deep = DynamicImage::ImageLuma16(ImageBuffer::from_pixel(1, 1, Luma([0x4040])));
    assert_eq!(first_pixel(encoded(deep, Png)), [0x40, 0x40, 0x40, 255]);
    assert_eq!(first_pixel(encoded(GrayImage::from_pixel(1, 1, Luma([7])), Tga)), [7, 7, 7, 255]);
}

#[test]
fn a_picture_that_cannot_be_used_is_a_warning_that_says_why() {
    let cases: [(&[u8], &str); 4] = [
        (b"DDS |", "is a DDS picture"),
        (b"<html>", "is not a PNG"),
        (b"\x89PNG\r\n\x1a\n", "is damaged"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
    ];
    for (bytes, cause) in cases {
        let folder = Folder::new();
        folder.write("picture.dat", bytes);
        let warnings = folder.load("a.toml", SCENE).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(cause), "{warnings:?}");
    }
}

#[test]
fn a_picture_beyond_the_limit_is_refused_by_its_header() {
    let folder = Folder::new();
    folder.write("picture.dat", [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x80, 0, 0x80, 24, 0]);
    assert_eq!(folder.error("a.toml", SCENE), "picture.dat: has 1073741824 pixels; the limit is 536870912");
}

use image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Luma, Rgb, RgbImage, RgbaImage};

use super::{Folder, encoded, sample};

const SCENE: &str = "[materials.m]\ntexture = 'picture.dat'";

fn decoded(bytes: Vec<u8>) -> RgbaImage {
    let folder = Folder::new();
    folder.write("picture.dat", bytes);
    let loaded = folder.load("a.toml", SCENE);
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.scene.materials[0].texture.as_ref().unwrap().texture.pixels.clone()
}

fn first_pixel(bytes: Vec<u8>) -> [u8; 4] {
    decoded(bytes)[(0, 0)].0
}

#[test]
fn formats_are_known_by_content() {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tga, Tiff, WebP};
    for format in [Png, Jpeg, Tga, Bmp, WebP, Tiff, Gif] {
        let pixel = first_pixel(encoded(RgbImage::from_pixel(8, 8, Rgb([200, 100, 50])), format));
        assert!(pixel.iter().zip([200, 100, 50, 255]).all(|(a, b)| a.abs_diff(b) <= 2), "{format:?}");
    }
    let deep = DynamicImage::ImageLuma16(ImageBuffer::from_pixel(1, 1, Luma([0x4040])));
    assert_eq!(first_pixel(encoded(deep, Png)), [0x40, 0x40, 0x40, 255]);
    assert_eq!(first_pixel(encoded(GrayImage::from_pixel(1, 1, Luma([7])), Tga)), [7, 7, 7, 255]);
}

#[test]
fn other_encoders_files_give_their_four_quarters() {
    let cases = [
        ("sample.tif", 128, 0),
        ("sample-paletted.tif", 255, 0),
        ("sample.gif", 255, 0),
        ("sample-uastc.ktx2", 128, 1),
        ("sample-zstd.ktx2", 128, 1),
        ("sample-etc1s.ktx2", 128, 8),
    ];
    for (name, alpha, tolerance) in cases {
        let quarters = [[[255, 0, 0, 255], [0, 255, 0, 255]], [[0, 0, 255, 255], [255, 255, 255, alpha]]];
        let picture = decoded(std::fs::read(sample(name)).unwrap());
        assert_eq!(picture.dimensions(), (16, 8), "{name}");
        for (x, y, pixel) in picture.enumerate_pixels() {
            let expected = quarters[y as usize / 4][x as usize / 8];
            assert!(
                pixel.0.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance),
                "{name}: {pixel:?}"
            );
        }
    }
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

#[test]
fn a_small_file_cannot_expand_beyond_the_limit() {
    // Where each keeps its width and its height.
    for (name, places) in
        [("sample-zstd.ktx2", [20, 24]), ("sample-etc1s.ktx2", [20, 24]), ("sample.gif", [6, 8])]
    {
        let (folder, mut bytes) = (Folder::new(), std::fs::read(sample(name)).unwrap());
        places.into_iter().for_each(|at| bytes[at..at + 2].copy_from_slice(&0x8000_u16.to_le_bytes()));
        folder.write("picture.dat", bytes);
        assert_eq!(
            folder.error("a.toml", SCENE),
            "picture.dat: has 1073741824 pixels; the limit is 536870912"
        );
    }
}

fn warnings_for(bytes: &[u8]) -> String {
    let folder = Folder::new();
    folder.write("picture.dat", bytes);
    folder.load("a.toml", SCENE).warnings.concat()
}

#[test]
fn a_jpeg_is_cut_short_if_any_of_its_picture_is_missing() {
    let mut random = fastrand::Rng::with_seed(1);
    // The last rows of the second are plain, as those that a decoder gives up on are.
    for noisy_rows in [40, 20] {
        let noise = RgbImage::from_fn(40, 40, |_, y| {
            Rgb([0; 3].map(|_| if y < noisy_rows { random.u8(..) } else { 90 }))
        });
        let plain = encoded(noise, ImageFormat::Jpeg);
        // A thumbnail has an end marker of its own.
        let whole = [&plain[..2], &[0xFF, 0xE5, 0, 6, 0xFF, 0xD8, 0xFF, 0xD9], &plain[2..]].concat();
        let expected = image::load_from_memory(&whole).unwrap().into_rgba8();
        for bytes in
            [whole.clone(), whole[..whole.len() - 2].into(), [&whole[..], b"a film follows"].concat()]
        {
            assert!(decoded(bytes) == expected);
        }
        for length in [700, whole.len() * 3 / 4, whole.len() - 8] {
            // With an end marker, a cut within the last row of blocks goes unseen.
            for end in [&[][..], &[0; 999], &[0xFF, 0xD9]].into_iter().take(if length == 700 { 3 } else { 2 })
            {
                let said = warnings_for(&[&whole[..length], end].concat());
                assert!(said.contains("it is cut short"), "{noisy_rows} {length} {}: {said}", end.len());
            }
        }
    }
}

#[test]
fn a_small_file_is_not_believed_to_hold_a_huge_picture() {
    let small = |format| encoded(RgbImage::new(8, 8), format);
    let file = |name| std::fs::read(sample(name)).unwrap();
    let frame = small(ImageFormat::Jpeg).windows(2).position(|it| it == [0xFF, 0xC0]).unwrap();
    // Where each keeps the upper bytes of its width and its height.
    let cases = [
        (small(ImageFormat::Jpeg), [frame + 5, frame + 7]),
        (small(ImageFormat::Gif), [7, 9]),
        (small(ImageFormat::Tga), [13, 15]),
        (small(ImageFormat::Bmp), [19, 23]),
        (file("sample-etc1s.ktx2"), [21, 25]),
        (file("sample-zstd.ktx2"), [21, 25]),
    ];
    for (mut bytes, places) in cases {
        places.into_iter().for_each(|at| bytes[at] = 0x30);
        let said = warnings_for(&bytes);
        assert!(said.contains("claims 12") && said.contains("too many for its"), "{said}");
    }
}

#[test]
fn nor_is_a_jpeg_within_a_tiff() {
    let mut jpeg = encoded(GrayImage::new(8, 8), ImageFormat::Jpeg);
    let tiff = |jpeg: &[u8]| {
        // Width, height, depth, JPEG compression, grey, and the strip's start, rows and length.
        let tags = [
            (256_u16, 8),
            (257, 8),
            (258, 8),
            (259, 7),
            (262, 1),
            (273, 110),
            (278, 8),
            (279, jpeg.len() as u32),
        ];
        let entries = tags
            .map(|(tag, value)| [&tag.to_le_bytes()[..], &[4, 0, 1, 0, 0, 0], &value.to_le_bytes()].concat());
        [&b"II*\0\x08\0\0\0\x08\0"[..], &entries.concat(), &[0; 4], jpeg].concat()
    };
    assert_eq!(first_pixel(tiff(&jpeg)), [0, 0, 0, 255]);
    let frame = jpeg.windows(2).position(|it| it == [0xFF, 0xC0]).unwrap();
    (jpeg[frame + 5], jpeg[frame + 7]) = (0x30, 0x30);
    assert!(warnings_for(&tiff(&jpeg)).contains("claims 12296x12296 pixels"));
}

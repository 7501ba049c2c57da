//! Radiance HDR and OpenEXR, as their specifications allow.

use std::io::Cursor;

use exr::meta::attribute::{Chromaticities, IntegerBounds};
use exr::prelude::{
    AnyChannel, AnyChannels, Encoding, FlatSamples, Image, Layer, LayerAttributes, Vec2, WritableImage,
};
use glam::Vec3;
use half::f16;

use super::Folder;
use crate::scene::Environment;

/// Its pixels, and the warnings.
fn load(bytes: impl AsRef<[u8]>) -> Result<(Vec<Vec3>, String), String> {
    let folder = Folder::new();
    let (environment, warnings) =
        Environment::load(folder.write("sky", bytes)).map_err(|it| it.to_string())?;
    Ok((environment.picture().pixels.clone(), warnings.concat()))
}

#[track_caller]
fn assert_shows(bytes: impl AsRef<[u8]>, expected: [f32; 3]) {
    let (pixels, warnings) = load(bytes).unwrap();
    assert!(pixels.iter().all(|it| it.abs_diff_eq(expected.into(), 2e-3)), "{pixels:?}");
    assert_eq!(warnings, "");
}

/// An exponent of 136 makes each mantissa its own value.
fn hdr(variables: &str, axes: &str, pixels: &[[u8; 3]]) -> Vec<u8> {
    let pixels = pixels.iter().flat_map(|&[red, green, blue]| [red, green, blue, 136]);
    format!("#?RADIANCE\n{variables}\n{axes}\n").bytes().chain(pixels).collect()
}

#[test]
fn radiance_pixels_are_divided_by_all_that_they_were_multiplied_by() {
    let with = |variables| hdr(variables, "-Y 1 +X 2", &[[8, 16, 32]; 2]);
    assert_shows(with("EXPOSURE=4\nEXPOSURE= 5e-1\n"), [4.0, 8.0, 16.0]);
    assert_shows(with("COLORCORR=1 2 4\r\nEXPOSURE=2\r\n\r"), [4.0; 3]);
    for harmless in
        ["EXPOSURE=0\n", "source.hdr:\n\tEXPOSURE=9\n", "PRIMARIES=0 0 0 0 0 0 0 0\n", "# EXPOSURE=2\n"]
    {
        assert_shows(with(harmless), [8.0, 16.0, 32.0]);
    }
    assert_shows(&with("FORMAT=32-bit_rle_rgbe\n")["#?RADIANCE\n".len()..], [8.0, 16.0, 32.0]);
}

#[test]
fn all_eight_orders_of_axes_give_the_same_picture() {
    let orders = [
        ("-Y 2 +X 4", [0, 1, 2, 3, 4, 5, 6, 7]),
        ("-Y 2 -X 4", [3, 2, 1, 0, 7, 6, 5, 4]),
        ("+Y 2 +X 4", [4, 5, 6, 7, 0, 1, 2, 3]),
        ("+Y 2 -X 4", [7, 6, 5, 4, 3, 2, 1, 0]),
        ("+X 4 -Y 2", [0, 4, 1, 5, 2, 6, 3, 7]),
        ("+X 4 +Y 2", [4, 0, 5, 1, 6, 2, 7, 3]),
        ("-X 4 -Y 2", [3, 7, 2, 6, 1, 5, 0, 4]),
        ("-X 4 +Y 2", [7, 3, 6, 2, 5, 1, 4, 0]),
    ];
    for (axes, stored) in orders {
        let (pixels, warnings) = load(hdr("", axes, &stored.map(|it| [it, 9, 9]))).unwrap();
        assert!(pixels.iter().map(|it| it.x as u8).eq(0..8) && warnings.is_empty(), "{axes}: {pixels:?}");
    }
}

/// By the matrix of ITU-R BT.2087, of (0.5, 0.25, 0.125).
const FROM_REC_2020: [f32; 3] = [0.6742, 0.2199, 0.1056];

#[test]
fn radiance_colours_are_converted_and_white_stays_white() {
    assert_shows(hdr("FORMAT=32-bit_rle_xyze\n", "-Y 1 +X 2", &[[5; 3]; 2]), [5.0; 3]);
    let wide = "PRIMARIES=0.708 0.292 0.17 0.797 0.131 0.046 0.3127 0.329\nEXPOSURE=16\n";
    assert_shows(hdr(wide, "-Y 1 +X 2", &[[8, 4, 2]; 2]), FROM_REC_2020);
    // By Lindbloom's Bradford matrix from E to D65, and then sRGB's from XYZ.
    let (pixels, _) =
        load(hdr("FORMAT=32-bit_rle_xyze\nEXPOSURE=100\n", "-Y 1 +X 2", &[[40, 30, 20]; 2])).unwrap();
    assert!(pixels[0].abs_diff_eq(Vec3::new(0.6627, 0.1957, 0.1907), 5e-3), "{pixels:?}");
}

type Exr = Image<Layer<AnyChannels<FlatSamples>>>;

/// Of 2×1 pixels, in 16 bits.
fn exr(channels: &[(&str, f32)], change: impl FnOnce(&mut Exr)) -> Vec<u8> {
    let channel =
        |&(name, value): &(&str, f32)| AnyChannel::new(name, FlatSamples::F16(vec![f16::from_f32(value); 2]));
    let channels = AnyChannels::sort(channels.iter().map(channel).collect());
    let mut image =
        Image::from_layer(Layer::new((2, 1), LayerAttributes::default(), Encoding::SMALL_LOSSLESS, channels));
    change(&mut image);
    let mut bytes = Cursor::new(Vec::new());
    image.write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

const RGB: [(&str, f32); 3] = [("R", 0.5), ("G", 0.25), ("B", 0.125)];

#[test]
fn the_picture_is_found_among_an_exrs_channels() {
    let plain = |channels: &[(&str, f32)]| exr(channels, |_| ());
    assert_shows(plain(&[("Y", 3.0), ("A", 1.0)]), [3.0; 3]);
    assert_shows(plain(&[("sky.red", 1.0), ("sky.green", 2.0), ("sky.blue", 3.0)]), [1.0, 2.0, 3.0]);
    let passes =
        [("V.AO.R", 9.0), ("V.AO.G", 9.0), ("V.AO.B", 9.0), ("V.Normal.X", 9.0), ("V.Normal.Y", 9.0)];
    let combined = [("V.Combined.R", 1.0), ("V.Combined.G", 2.0), ("V.Combined.B", 3.0)];
    assert_shows(plain(&[&passes[..], &combined].concat()), [1.0, 2.0, 3.0]);
    assert_shows(plain(&[&combined[..], &RGB].concat()), [0.5, 0.25, 0.125]);
    // G = (1 − 0.2126 · 2 − 0.0722 · 0.5) / 0.7152.
    assert_shows(plain(&[("Y", 1.0), ("RY", 1.0), ("BY", -0.5)]), [2.0, 0.7532, 0.5]);
    assert!(load(plain(&[("a.Y", 1.0), ("b.Y", 2.0)])).unwrap().1.ends_with("has 2 layers; \"a\" is used"));
    assert!(load(plain(&[("A", 1.0), ("Z", 2.0)])).unwrap_err().contains("has no layer of colours"));
}

#[test]
fn an_exrs_chromaticities_and_windows_are_honoured() {
    let (red, green, blue, white) =
        (Vec2(0.708, 0.292), Vec2(0.17, 0.797), Vec2(0.131, 0.046), Vec2(0.3127, 0.329));
    assert_shows(
        exr(&RGB, |it| it.attributes.chromaticities = Some(Chromaticities { red, green, blue, white })),
        FROM_REC_2020,
    );
    let shifted = exr(&RGB, |it| it.attributes.display_window = IntegerBounds::new((1, -1), (4, 2)));
    assert_eq!(
        Vec::from_iter(load(shifted).unwrap().0.iter().map(|it| it.x)),
        [0.0, 0.0, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0]
    );
}

#[test]
fn a_sun_that_overflowed_is_as_bright_as_16_bits_allow() {
    let (pixels, warning) = load(exr(&[("R", f32::INFINITY), ("G", 2.0), ("B", f32::NAN)], |_| ())).unwrap();
    assert_eq!(pixels[0], Vec3::new(65_504.0, 2.0, 0.0));
    assert!(warning.contains("has 2 NaN, negative or infinite pixels"), "{warning}");
}

#[test]
fn what_is_unsupported_is_named_and_not_called_damaged() {
    let patched = |after: &[u8], offset: usize, value: u8| {
        let mut bytes = exr(&RGB, |_| ());
        let at = memchr::memmem::find(&bytes, after).unwrap() + after.len() + offset;
        bytes[at] = value;
        load(bytes).unwrap_err()
    };
    // Past the length; and past that, a channel's name, its type and its flags.
    for (error, cause) in [
        (patched(b"compression\0compression\0", 4, 10), "HTJ2K"),
        (patched(b"chlist\0", 14, 2), "chroma subsampling"),
    ] {
        assert!(
            error.contains(cause) && error.contains("unsupported") && !error.contains("damaged"),
            "{error}"
        );
    }
}

#[test]
fn a_small_file_is_not_believed_to_hold_a_huge_environment() {
    let window = exr(&RGB, |it| it.attributes.display_window = IntegerBounds::new((0, 0), (16_384, 8192)));
    let mut gif = std::fs::read(super::sample("sample.gif")).unwrap();
    (gif[7], gif[9]) = (0x30, 0x18);
    for bytes in [window, gif] {
        assert!(load(bytes).unwrap_err().contains("too many for its"));
    }
    assert!(load(hdr("", "-Y 8192 +X 16384", &[[9; 3]; 50])).unwrap_err().contains("cut short"));
}

#[test]
fn any_one_wrong_byte_gives_sound_light_or_an_error() {
    let mut random = fastrand::Rng::with_seed(1);
    for whole in
        [exr(&RGB, |_| ()), hdr("EXPOSURE=2\nPRIMARIES=.6 .3 .2 .7 .1 .1 .3 .3\n", "+X 2 -Y 1", &[[9; 3]; 2])]
    {
        for at in 0..whole.len() {
            let mut bytes = whole.clone();
            bytes[at] = random.u8(..);
            match load(bytes) {
                Ok((pixels, _)) => assert!(pixels.iter().all(|it| it.is_finite() && it.min_element() >= 0.0)),
                Err(error) => assert!(!error.contains("its decoder gave up"), "byte {at}"),
            }
        }
    }
}

//! IES and EULUMDAT files.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::Folder;
use crate::scene::Profile;

/// Its numbers start on line 3, and its angles on line 5.
fn ies(goniometer: u32, vertical: &str, horizontal: &str, candela: &str) -> String {
    let [rows, planes] = [vertical, horizontal].map(|it| it.split(' ').count());
    format!(
        "IESNA:LM-63-2002\nTILT=NONE\n1 -1 1 {rows} {planes} {goniometer} 2 0 0 0\n1 1 9\n{vertical}\n{horizontal}\n{candela}\n"
    )
}

/// With C angles every 45°, gamma angles of 0° and 90°, and 2000 lm. `at_horizon` is in cd/klm.
fn ldt(symmetry: u32, at_horizon: &[u32]) -> String {
    let header = format!("maker|1|{symmetry}|8|45|2|90|report|name||file|date|{}100|80|1|0|", "0|".repeat(9));
    let lamps = format!("1|2|LED|2000|3000|80|20|{}", "0.5|".repeat(10));
    let values: String = at_horizon.iter().map(|value| format!("100|{value}|")).collect();
    format!("{header}{lamps}0|45|90|135|180|225|270|315|0|90|{values}").replace('|', "\n")
}

fn read(text: impl AsRef<[u8]>) -> Arc<Profile> {
    Profile::from_bytes(text.as_ref()).unwrap()
}

fn rounded(profile: &Profile, way: Vec3) -> f32 {
    (profile.candela(way) * 100.0).round() / 100.0
}

fn type_c(profile: &Profile, vertical: f32, horizontal: f32) -> f32 {
    let (sine, cosine) = vertical.to_radians().sin_cos();
    rounded(profile, (Vec2::from_angle(horizontal.to_radians()) * sine).extend(cosine))
}

/// At the horizon, every 45°.
fn around(profile: &Profile) -> [f32; 8] {
    std::array::from_fn(|step| type_c(profile, 90.0, 45.0 * step as f32))
}

#[test]
fn the_horizontal_angles_tell_the_symmetry() {
    let cases: [(&str, &str, [u8; 8]); 8] = [
        ("0", "9 4", [4; 8]),
        ("0 90", "9 2 9 6", [2, 4, 6, 4, 2, 4, 6, 4]),
        ("0 90 180", "9 2 9 6 9 8", [2, 4, 6, 7, 8, 7, 6, 4]),
        ("90 180 270", "9 2 9 6 9 8", [6, 4, 2, 4, 6, 7, 8, 7]),
        ("-90 0 90", "9 2 9 6 9 8", [6, 7, 8, 7, 6, 4, 2, 4]),
        ("0 90 180 270 360", "9 2 9 6 9 8 9 0 9 2", [2, 4, 6, 7, 8, 4, 0, 1]),
        ("0 90 180 270", "9 2 9 6 9 8 9 0", [2, 4, 6, 7, 8, 4, 0, 1]),
        ("-180 -90 0 90 180", "9 8 9 0 9 2 9 6 9 8", [2, 4, 6, 7, 8, 4, 0, 1]),
    ];
    for (horizontal, candela, expected) in cases {
        assert_eq!(
            around(&read(ies(1, "0 90", horizontal, candela))),
            expected.map(f32::from),
            "{horizontal}"
        );
    }
}

#[test]
fn a_table_is_linear_between_uneven_angles_and_dark_beyond_them() {
    let uplight = read(ies(1, "90 100 180", "0", "10 30 -0.2"));
    assert_eq!(
        [0.0, 89.0, 90.0, 95.0, 120.0, 180.0].map(|it| type_c(&uplight, it, 10.0)),
        [0.0, 0.0, 10.0, 20.0, 22.5, 0.0]
    );
    assert_eq!((uplight.finest_steps(), uplight.towards(Vec3::X)), ((10.0, None), 1.0 / 3.0));
    // The integral of 1 − 2θ/π over a hemisphere is 2π − 4.
    assert!((read(ies(1, "0 90", "0 90", "1 0 1 0")).lumens() - (2.0 * PI - 4.0)).abs() < 1e-4);
}

#[test]
fn type_b_tilts_its_planes_about_the_width_and_type_a_turns_them_about_the_height() {
    let table = |goniometer| read(ies(goniometer, "-90 90", "-80 80", "0 150 50 230"));
    let bilinear = |vertical: f32, horizontal: f32| {
        let (up, right) = ((vertical + 90.0) / 180.0, (horizontal + 80.0) / 160.0);
        (1.0 - right) * 150.0 * up + right * (50.0 + 180.0 * up)
    };
    let (up, right) =
        (glam::Quat::from_rotation_x(-40_f32.to_radians()), glam::Quat::from_rotation_y(PI / 3.0));
    assert!((table(2).candela(up * right * Vec3::Z) - bilinear(40.0, 60.0)).abs() < 0.01);
    assert!((table(3).candela(right * up * Vec3::Z) - bilinear(40.0, 60.0)).abs() < 0.01);
    assert_eq!([2, 3].map(|it| table(it).candela(Vec3::NEG_Z)), [0.0; 2]);
    let mirrored = read(ies(2, "0 90", "0 90", "90 0 0 0"));
    let ways = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y];
    assert_eq!(ways.map(|it| rounded(&mirrored, it + Vec3::Z)), [45.0; 4]);
}

#[test]
fn every_year_has_its_own_factors() {
    let peak = |header: &str| {
        read(format!("{header}TILT=NONE\n2 900 2 2 1 1 1 0 0 0\n0.5 1.11 9\n0 90 0 100 0")).peak_candela()
    };
    assert_eq!(["", "A lamp\nof 1986\n", "IESNA91\n[TEST] 63 of 2019\n"].map(peak), [111.0; 3]);
    assert_eq!(["IESNA:LM-63-1995\n", "IESNA:LM-63-2002\n", "IES:LM-63-2019\n"].map(peak), [100.0; 3]);
}

#[test]
fn an_ies_file_reads_the_same_however_it_is_spelt() {
    let plain = ies(1, "0 45.5 90", "0 90", "9.5 4 2 9.5 7 6");
    let (header, numbers) = plain.split_at(plain.find("1 -1").unwrap());
    let forms = [
        plain.replace('\n', "\r") + "\x1a",
        format!("{header}{}", numbers.replace(' ', ",")),
        format!("{header}{}END\n", numbers.replace(' ', ",\n")),
        format!("{header}{}0 0", numbers.replace('\n', "\t")),
        plain.replace('.', ","),
        plain.replace("9.5", "+.95E+01"),
        plain.replace("TILT=NONE", " Tilt = lamp.tlt"),
        plain.replace("NONE", "INCLUDE\n1\n3\n0 45 90\n1.0 .9 .8"),
        plain.replace("1 1 9", "0 0 0"),
    ];
    for form in forms {
        assert_eq!(
            [20.0, 70.0].map(|it| type_c(&read(&form), it, 30.0)),
            [20.0, 70.0].map(|it| type_c(&read(&plain), it, 30.0)),
            "{form}"
        );
    }
}

#[test]
fn eulumdat_has_five_symmetries_and_scales_by_its_flux() {
    let cases: [(u32, &[u32], [u8; 8]); 6] = [
        (0, &[1, 2, 3, 4, 5, 6, 7, 8], [1, 2, 3, 4, 5, 6, 7, 8]),
        (1, &[3], [3; 8]),
        (2, &[1, 2, 3, 4, 5], [1, 2, 3, 4, 5, 4, 3, 2]),
        (3, &[1, 2, 3, 4, 5], [3, 4, 5, 4, 3, 2, 1, 2]),
        (4, &[1, 2, 3], [1, 2, 3, 2, 1, 2, 3, 2]),
        (4, &[1, 2, 3, 2, 1, 2, 3, 2], [1, 2, 3, 2, 1, 2, 3, 2]),
    ];
    for (symmetry, values, expected) in cases {
        assert_eq!(
            around(&read(ldt(symmetry, values))),
            expected.map(|it| 2.0 * f32::from(it)),
            "{symmetry}"
        );
    }
}

#[test]
fn eulumdat_takes_its_first_set_of_lamps_however_they_are_written() {
    let plain = ldt(1, &[3]);
    let lamps = |lines: &str| plain.replace("1\n2\nLED\n2000\n3000\n80\n20\n", &lines.replace('|', "\n"));
    let forms = [
        lamps("1|-1|LED| 2000,0 |3000K|1B|20|"),
        lamps("2|2|LED|2000|3000|80|20|1|T5|900|4000|80|9|"),
        lamps("2|2|1|LED|T5|2000|900|3000|4000|80|80|20|9|"),
        plain.replace("maker", ""),
        plain.replace("80\n1\n0\n1\n2\nLED\n2000", "80\n4\n0\n1\n2\nLED\n500"),
    ];
    for form in forms {
        assert_eq!(read(&form).peak_candela(), 200.0, "{form}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let good = ies(1, "0 90", "0 90", "9 2\n9 6");
    let cases = [
        ("a.ldt", String::new(), "1: the file is empty"),
        ("a.ies", "<html>".into(), "1: is neither an IES file"),
        ("a.ies", good.replace("9 6", "9"), "8: the file ends after 3 of its 4 intensities"),
        ("a.ies", good.replace("9 6", "9 6\n7"), "9: there are 5 intensities, but the angles call for 4"),
        ("a.ies", good.replace("9 2", "9 NaN"), "7: an intensity must be a number, not \"NaN\""),
        ("a.ies", good.replace("9 2", "9 1e30"), "7: an intensity comes to 1e30 cd; the limit is 1e12"),
        (
            "a.ies",
            good.replace("-1 1 2", "-1 1 4e9"),
            "3: the number of vertical angles must be a whole number from 2 to",
        ),
        (
            "a.ies",
            ies(4, "0 90", "0", "1 1"),
            "3: the photometric type must be a whole number from 1 to 3, not 4",
        ),
        (
            "a.ies",
            ies(1, "90 0", "0", "1 1"),
            "5: vertical angle 2 of 2 is 0, after 90; the angles must rise",
        ),
        ("a.ies", ies(1, "0 200", "0", "1 1"), "5: vertical angle 2 of 2 must be from 0 to 180, not 200"),
        (
            "a.ies",
            ies(1, "0 90", "0 40", "1 1 1 1"),
            "6: the horizontal angles run from 0 to 40, but must cover",
        ),
        ("a.ies", ies(2, "0 90", "0", "1 1"), "6: a table of type A or B needs two horizontal angles"),
        ("a.ies", ies(1, "0 90", "0", "0 0"), "7: every intensity is 0"),
        ("a.ldt", "maker\n1".into(), "2: the file ends before the symmetry"),
        ("a.ldt", ldt(7, &[1]), "3: the symmetry must be a whole number from 0 to 4, not 7"),
        ("a.ldt", ldt(1, &[1]).replace("2000", "0"), "29: the lamps' flux must be above 0, not 0"),
        (
            "a.ldt",
            ldt(2, &[1; 5]).replace("180", "170"),
            "50: symmetry 2 needs C angles at both ends of 180 degrees",
        ),
        ("a.ldt", ldt(2, &[1; 3]), "58: the file ends after 6 of its 10 intensities"),
    ];
    let folder = Folder::new();
    for (name, text, start) in cases {
        let message = folder.local(&Profile::load(folder.write(name, text)).unwrap_err().to_string());
        assert!(message.starts_with(&format!("{name}:{start}")), "{message}");
    }
}

//! The illuminance view.

use std::f32::consts::PI;

use glowworm::{Background, FrameOptions, Msaa, Scene, Shading, Texture, UVec2, Vec3, View};

use crate::support::{Validated, assert_near, load_text, pixel, plain, with};

fn metering(width: u32, height: u32) -> FrameOptions {
    with(plain(width, height), |it| (it.view, it.msaa, it.gizmos) = (View::Illuminance, Msaa::X4, true))
}

/// From above. The floor ends at x = 2, and what is above the camera shadows it where x < -2.
fn yard(sun_lux: f32) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    image::Rgb32FImage::from_pixel(8, 4, image::Rgb([0.5; 3])).save(folder.path().join("even.exr")).unwrap();
    let text = format!(
        "camera = {{ position = [0, 9, 0], target = [0, 0, 0], height = 8 }}
         render = {{ shadows = true, background = 0.5, bloom = 0.3, tonemap = 'agx' }}
         environment = {{ map = 'even.exr', visible = true }}
         materials.floor = {{ diffuse = [0.9, 0.1, 0], ambient = 0.2, specular = 1, metallic = 0.7, emissive = 3 }}
         objects = [
             {{ mesh = 'plane', material = 'floor', position = [-8, 0, 0], scale = 20 }},
             {{ mesh = 'plane', position = [-12, 12, 0], scale = 20 }},
         ]
         lights = [{{ type = 'directional', lux = {sun_lux}, visible = true }}]"
    );
    load_text(folder.path(), &text)
}

#[test]
fn a_linear_picture_holds_lux_whatever_the_material_and_the_exposure() {
    let (mut renderer, mut scene) = (Validated::new(), yard(120_000.0));
    scene.materials[0].texture = Some(Texture::from_rgba(UVec2::ONE, vec![90, 30, 0, 255]).unwrap().into());
    scene.lights[0].color = Vec3::new(1.0, 0.9, 0.5);
    let (from_sun, from_sky) = (120_000.0 * (0.2126 + 0.9 * 0.7152 + 0.5 * 0.0722), PI * 0.5);
    for (shading, exposure, opacity, samples) in
        [(Shading::Phong, 50.0, 0.4, 1), (Shading::Physical, 0.0, 1.0, 2)]
    {
        (scene.render.shading, scene.render.exposure, scene.render.samples) = (shading, exposure, samples);
        scene.materials[0].opacity = opacity;
        let picture =
            renderer.renderer().render_linear(&scene, &metering(96, 96), Background::Shown).unwrap();
        for (index, &[lux, green, blue, alpha]) in picture.pixels().iter().enumerate() {
            let expected = [from_sky, from_sky + from_sun, from_sky + from_sun, 0.0][index % 96 / 24];
            assert!(
                (lux - expected).abs() <= 0.005 * expected,
                "{shading:?}: {lux} at {index} is not {expected}"
            );
            assert_eq!([green, blue, alpha], [lux, lux, 1.0]);
        }
    }
}

#[test]
fn a_surface_has_the_colour_that_the_legend_shows_over_its_lux() {
    let mut renderer = Validated::new();
    for decades in [2.125, 4.5, 5.875] {
        let scene = with(yard(0.01 * 10_f32.powf(decades)), |it| it.environment = None);
        let picture = renderer.render(&scene, &with(metering(269, 200), |it| it.gizmos = false));
        // The legend is as wide as this picture. Its bar starts at 0.01 lux, and has 32 pixels for each decade.
        let on_bar = |decades: f32| pixel(&picture, 32 + (32.0 * decades) as u32, 184);
        assert_near(pixel(&picture, 134, 50), on_bar(decades).map(f64::from));
        assert_near(pixel(&picture, 10, 50), on_bar(0.0).map(f64::from));
        assert!(
            (0..7_u8).map(f32::from).all(|it| on_bar(it) != on_bar(it + 1.0))
                && pixel(&picture, 260, 50) == [0; 3]
        );

        let label = |row| {
            String::from_iter((123..134).map(|x| if pixel(&picture, x, row)[0] > 0 { '#' } else { ' ' }))
        };
        let ten = [
            "   #   ##  ",
            "  ##  #  # ",
            "   #  #  # ",
            "   #  #  # ",
            "   #  #  # ",
            "   #  #  # ",
            "  ###  ##  ",
        ];
        assert_eq!(Vec::from_iter((190..197).map(label)), ten);
    }
}

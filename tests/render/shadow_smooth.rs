//! A smooth surface does not shadow itself merely because of its facets, and no other shadow is given up for that.

use glam::{Mat4, Vec3};
use glowworm::{Msaa, Picture, Scene};
use serde_json::json;

use crate::gltf_writer::Gltf;
use crate::shadow_cases::for_each_picture;
use crate::smooth_shapes::{Triangle, ball, chamfered_table, flat, moved, obj_text, tube};
use crate::support::{Errors, Validated, load_text, pixel, plain, with};

/// Each of `meshes` is an OBJ file named by its number, and `0.gltf` is the first one with a skin that turns it.
fn scene_of(meshes: &[&[Triangle]], text: &str) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    for (index, mesh) in meshes.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{index}.obj")), obj_text(mesh)).unwrap();
    }
    let (mut file, corners) = (Gltf::default(), meshes[0].as_flattened());
    let attributes = json!({
        "POSITION": file.vectors(corners.iter().map(|it| it.0)),
        "NORMAL": file.vectors(corners.iter().map(|it| it.1)),
        "JOINTS_0": file.joints(&vec![[0; 4]; corners.len()]),
        "WEIGHTS_0": file.floats(corners.iter().map(|_| [1.0, 0.0, 0.0, 0.0])),
    });
    let (times, places) = (file.floats([[0.0], [1.0]]), file.vectors([Vec3::ZERO, Vec3::X]));
    let binds = file.floats([Mat4::from_rotation_x(0.4).to_cols_array()]);
    let document = json!({
        "nodes": [{"mesh": 0, "skin": 0}, {}],
        "meshes": [{"primitives": [{"attributes": attributes}]}],
        "skins": [{"joints": [1], "inverseBindMatrices": binds}],
        "animations": [{
            "name": "slide",
            "samplers": [{"input": times, "output": places}],
            "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}],
        }],
    });
    file.save(document, &folder.path().join("0.gltf"));
    let materials =
        "materials = { plain = {}, veil.opacity = 0.9, shell = { diffuse = 0, back_faces = 'hidden' } }";
    load_text(folder.path(), &format!("render.shadows = true\n{materials}\n{text}"))
}

const PLAIN: &str = "mesh = '0.obj', material = 'plain'";
const SKINNED: &str = "mesh = '0.gltf', material = 'plain', animation = 'slide'";
const VEIL: &str = "mesh = '0.obj', material = 'veil'";
/// Both graze the middle of what is seen, brightly.
const SIDE_LIGHTS: &str = "camera = { position = [0.2, 0.5, 1.7], target = [0, 0, 0] }
    lights = [
        { type = 'directional', direction = [1, -0.6, 0.1], intensity = 2, color = [1, 0, 0] },
        { type = 'point', position = [2, -1.5, 0.4], intensity = 12, color = [0, 1, 0] },
    ]";

fn lit_pixels(picture: &Picture) -> usize {
    picture.pixels().iter().filter(|&&it| it != [0; 3]).count()
}

/// A convex body shadows only what faces away from the light, so its picture is that without shadows.
#[test]
fn coarse_convex_bodies_show_no_facets() {
    let one =
        |mesh: &[Triangle], object| scene_of(&[mesh], &format!("{SIDE_LIGHTS}\nobjects = [{{ {object} }}]"));
    let (ball, level) = (ball(8, 0.5), "mesh = '0.obj', material = 'plain', rotation = [-16, 0, 0]");
    let scenes =
        [one(&ball, PLAIN), one(&ball, SKINNED), one(&tube(7, true), PLAIN), one(&tube(7, false), level)];
    let mut renderer = Validated::new();
    let expected = scenes.each_ref().map(|scene| {
        let unshadowed = with(scene.clone(), |it| it.render.shadows = false);
        [Msaa::Off, Msaa::X4]
            .map(|msaa| renderer.render(&unshadowed, &with(plain(64, 64), |it| it.msaa = msaa)))
    });
    for_each_picture(&scenes, |index, picture, msaa| {
        let errors =
            Errors::between(expected[index][usize::from(msaa == Msaa::X4)].pixels(), picture.pixels());
        assert!(errors.percentile(99.9) <= 2 && lit_pixels(picture) > 1000, "{errors}");
    });
}

#[test]
fn a_ball_is_black_in_a_shell_of_its_own_mesh_or_another_however_near() {
    let (inner, shell) = (ball(8, 0.5), ball(8, 0.505));
    // Turned inside out, so that the eye sees through it. It casts all the same.
    let shell: Vec<_> =
        shell.into_iter().map(|[a, b, c]| [a, c, b].map(|(position, normal)| (position, -normal))).collect();
    let both = [inner.clone(), shell.clone()].concat();
    let scene = |first: &[Triangle], objects: &str| {
        let scene = scene_of(&[first, &shell], &format!("{SIDE_LIGHTS}\nobjects = [{objects}]"));
        with(scene, |it| it.materials.iter_mut().for_each(|it| it.back_faces = glowworm::BackFaces::Hidden))
    };
    let beside =
        |ball: &str| scene(&inner, &format!("{{ {ball} }}, {{ mesh = '1.obj', material = 'shell' }}"));
    let scaled =
        format!("{{ {PLAIN}, scale = 0.999 }}, {{ mesh = '1.obj', material = 'shell', scale = 0.999 }}");
    let mut scenes = vec![
        beside(&format!("{PLAIN}, scale = 1.005")),
        beside(VEIL),
        scene(&inner, &scaled),
        scene(&both, &format!("{{ {SKINNED} }}")),
    ];
    scenes.push(with(scenes[0].clone(), |it| it.objects[1].casts_shadows = false));
    for_each_picture(&scenes, |index, picture, _| {
        let lit = lit_pixels(picture);
        assert!(if index < 4 { lit == 0 } else { lit > 1000 }, "{lit} pixels are lit");
    });
}

#[test]
fn a_low_roof_shadows_a_table_with_bent_normals_just_beneath_itself() {
    // 64 pixels span x from -0.2 to 0.2. The sun throws the roof's shadow by 0.1, onto pixels 32 to 48.
    let stage = "camera = { position = [0, 5, 0], target = [0, 0, 0], up = [0, 0, -1], height = 0.4 }
        lights = [{ type = 'directional', direction = [1, -0.25, 0], intensity = 4 }]";
    let [a, b, c, d] = [[0, -1], [0, 1], [1, 1], [1, -1]].map(|[x, z]| Vec3::new(x as f32, 0.0, z as f32));
    let roof = moved(&[flat([a, b, c]), flat([a, c, d])], 0.1, Vec3::new(-0.1, 0.025, 0.0));
    let (table, both) = (chamfered_table(), [chamfered_table(), roof.clone()].concat());
    let beside = |it: &str| {
        scene_of(&[&table, &roof], &format!("{stage}\nobjects = [{{ {it} }}, {{ mesh = '1.obj' }}]"))
    };
    let scenes =
        [beside(PLAIN), beside(VEIL), scene_of(&[&both], &format!("{stage}\nobjects = [{{ {PLAIN} }}]"))];
    for_each_picture(&scenes, |_, picture, _| {
        let is_dark = |x| pixel(picture, x, 30) == [0; 3];
        assert_eq!(Vec::from_iter((33..56).filter(|&x| is_dark(x))), Vec::from_iter(33..48));
    });
}

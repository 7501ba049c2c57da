//! `--shaders`: a user's GLSL in place of the built-in.

use std::fs;

use glowworm::{RenderError, Renderer, Scene, VulkanError};

use crate::support::{Folder, plain, validated};

const GIZMOS: &str = "overlay/light_gizmos.frag";
const MAGENTA: [u8; 4] = [255, 0, 255, 255];
/// A light's gizmo fills the middle of the picture.
const LAMP: &str = "camera = { position = [0, 0, 5] }\nlights = [{ type = 'point' }]";
const RENDER: &str = "render lamp.toml --size 65x65 --msaa 1 --shaders mine -o out.png --validate";

/// `declarations` are on line 4 and `color` on line 5.
fn gizmo_shader(declarations: &str, color: &str) -> String {
    format!(
        "#version 460\n#pragma vertex overlay/light_gizmos.vert\nlayout(location = 0) out vec4 result;\n\
         {declarations}\nvoid main() {{ result = vec4({color}, 1.0); }}\n"
    )
}

fn folder_with(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    folder.write("lamp.toml", LAMP);
    for (name, text) in files {
        let path = folder.path("mine").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn built_in(name: &str) -> String {
    fs::read_to_string(format!("{}/shaders/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The command prints paths in the system's own way.
fn refusal(folder: &Folder, arguments: &str) -> String {
    folder.fails(arguments, 1).replace('\\', "/")
}

#[test]
fn a_folder_with_one_shader_and_a_new_include_is_drawn_with() {
    let shader = gizmo_shader("#include \"mine/paint.glsl\"", "PAINT");
    let paint = "\u{feff}const vec3 PAINT = vec3(1, 0, 1);  // grün, 緑 or not\r\n";
    // No frame without a window needs the panels, and no pass the stray file.
    let others = [("overlay/panels.frag", "nonsense"), ("light_gizmos.vert", "")];
    let folder = folder_with(&[(GIZMOS, &shader), ("include/mine/paint.glsl", paint), others[0], others[1]]);
    let said = String::from_utf8(folder.succeeds(RENDER).stderr).unwrap();
    assert_eq!(folder.picture("out.png")[(32, 32)].0, MAGENTA);
    assert!(said.contains("is not used") && said.contains("overlay/light_gizmos.vert"), "{said}");
}

#[test]
fn the_written_shaders_give_the_same_picture_even_with_every_constant_renumbered() {
    let folder = Folder::new();
    folder.succeeds("shaders mine");
    assert_eq!(folder.text(&format!("mine/{GIZMOS}")), built_in(GIZMOS));
    // The constants are numbered by their lines, and nearly every shader includes them.
    let edited = format!("// Mine.\n\n{}", built_in("include/features.glsl"));
    folder.write("mine/include/features.glsl", &edited);
    folder.succeeds("shaders mine");
    assert_eq!(folder.text("mine/include/features.glsl"), edited);

    let render = "render cubes --size 64x36 --msaa 1 --validate";
    // A device with the least limits reads its tables by address.
    for pretence in ["", "minimum"] {
        for rest in ["-o built-in.png", "--shaders mine -o own.png"] {
            let mut command = folder.command(&format!("{render} {rest}"));
            let output = command.env("GLOWWORM_PRETEND", pretence).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        }
        assert!(folder.picture("own.png") == folder.picture("built-in.png"), "{pretence}");
    }
    assert!(folder.picture("own.png").pixels().any(|pixel| pixel[0] > 100));
}

#[test]
fn a_shader_may_use_less_than_its_pass_gives_and_read_any_constant() {
    let shader = "#version 460\n#pragma vertex geometry/geometry.vert\n#include \"features.glsl\"\n\
        layout(location = 0) out vec4 result;\nvoid main() { result = vec4(IS_PHYSICAL, !IS_PHYSICAL, 0, 1); }";
    let folder = folder_with(&[("shading/lit_geometry.frag", shader)]);
    folder.write("cube.toml", "camera = { position = [0, 0, 2] }\nobjects = [{ mesh = 'cube' }]");
    let mut scene = Scene::load(folder.path("cube.toml")).unwrap().scene;
    validated(|options| {
        let mut options = options.clone();
        options.shaders = Some(folder.path("mine"));
        let mut renderer = Renderer::new(&options).unwrap();
        let mut middle = |scene: &Scene| renderer.render(scene, &plain(9, 9)).unwrap().pixels()[40];
        assert_eq!(middle(&scene), [0, 255, 0]);
        scene.render.shading = glowworm::Shading::Physical;
        assert_eq!(middle(&scene), [255, 0, 0]);

        options.shaders = Some(folder.path("nowhere"));
        assert!(matches!(Renderer::new(&options), Err(VulkanError::Shader(it)) if it.contains("nowhere")));
        folder.write("mine/shading/lit_geometry.frag", &shader.replace("IS_PHYSICAL", "IS_NOT"));
        options.shaders = Some(folder.path("mine"));
        let error = Renderer::new(&options).unwrap().render(&scene, &plain(9, 9)).unwrap_err();
        assert!(matches!(error, RenderError::Vulkan(VulkanError::Shader(it)) if it.contains("frag:5:")));
    });
}

#[test]
fn a_shader_that_does_not_compile_or_fit_is_refused_with_its_file_and_line() {
    let cases = [
        ("nonsense;", "vec3(1)", "error"),
        ("#include \"absent.glsl\"", "vec3(1)", "no file include/absent.glsl"),
        (
            "uniform sampler2D noise;",
            "texture(noise, vec2(0)).rgb",
            "the pass gives no `noise`; it gives frame",
        ),
        ("buffer Block { vec3 frame; };", "frame", "`frame` is a writable buffer"),
        ("uniform Block { vec3 frame; };", "frame", "no field `frame`"),
        ("layout(constant_id = 3) const float GAIN = 1;", "vec3(GAIN)", "no specialisation constant `GAIN`"),
        ("layout(location = 9) in vec3 tint;", "tint", "the vertex shader writes nothing"),
        ("in Block { layout(location = 9) vec3 tint; };", "tint", "the vertex shader writes nothing"),
        ("layout(location = 0) in vec3 tint;", "tint", "the vertex shader writes vec2"),
        ("layout(push_constant) uniform Push { uint pixels; };", "vec3(pixels)", "has float at byte 0"),
    ];
    for (declarations, color, cause) in cases {
        let folder = folder_with(&[(GIZMOS, &gizmo_shader(declarations, color))]);
        let message = refusal(&folder, RENDER);
        assert!(message.contains(&format!("mine/{GIZMOS}:4: ")) && message.contains(cause), "{message}");
        assert!(!folder.path("out.png").exists());
    }
    let folder = folder_with(&[(GIZMOS, &gizmo_shader("", "dvec3(gl_FragCoord.xyz) * 0.1lf"))]);
    assert!(refusal(&folder, RENDER).contains("capability Float64"));
}

#[test]
fn what_is_compiled_into_the_host_cannot_be_changed() {
    let changed = |name: &str, old: &str, new: &str| {
        let text = built_in(name);
        let line = 1 + text.lines().position(|line| line.contains(old)).unwrap();
        let folder = folder_with(&[(name, &text.replacen(old, new, 1))]);
        let message = refusal(&folder, "render field-1k --size 16x9 --shaders mine -o out.png");
        assert!(message.contains(&format!("mine/{name}:{line}: ")), "{message}");
        message
    };
    let message = changed("include/lights/light_lists.glsl", "FAN_OUT = 32", "FAN_OUT = 8 * 2");
    assert!(message.contains("`FAN_OUT` is 16 here, but the renderer was built with 32"), "{message}");
    let message = changed("include/frame.glsl", "mat4 clip_from", "vec4 mine; mat4 clip_from");
    assert!(message.contains("no field `frame.mine`"), "{message}");
    let message = changed("include/dispatch.glsl", "WORKGROUP_SIZE 64", "WORKGROUP_SIZE 32");
    assert!(message.contains("32 threads, but the pass counts on 64"), "{message}");
}

#[test]
fn every_command_that_draws_takes_the_folder_and_none_writes_over_it() {
    let folder = folder_with(&[("geometry/geometry.vert", "#version 460\nnonsense;")]);
    for command in ["bench cubes", "verify cubes", "render cubes --frames 2 -o #.png"] {
        let message = refusal(&folder, &format!("{command} --size 16x9 --shaders mine"));
        assert!(message.contains("mine/geometry/geometry.vert:2: "), "{command}: {message}");
    }
    assert!(refusal(&folder, "verify cubes --shaders nowhere").contains("shader folder nowhere"));
    let message = refusal(&folder, "bench cubes --shaders mine --html mine/geometry/geometry.vert");
    assert!(message.contains("this command reads"), "{message}");
}

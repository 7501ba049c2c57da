//! Times Bevy's clustered forward renderer on a bench scene, offscreen.
//!
//! `bevy-peer SCENE.toml [--frames N] [--cpu-clustering] [--prepass] [--clusters TOTAL,Z]
//! [--lights N] [--shadow-maps SIDE] [--png FILE]`
//!
//! Reads the camera, cubes, planes, OBJ meshes and swarms of the scene; all are plain grey.
//! Every frame moves the lights and waits for the device. MSAA and tone mapping are off, and so are
//! shadows unless the maps are given a size. Prints one JSON line.

use bevy::{
    asset::RenderAssetUsages,
    camera::{Exposure, RenderTarget},
    core_pipeline::{
        prepass::DepthPrepass,
        tonemapping::{DebandDither, Tonemapping},
    },
    light::{
        DirectionalLightShadowMap, GlobalAmbientLight, PointLightShadowMap,
        cluster::{ClusterConfig, GlobalClusterSettings},
    },
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::{
        RenderPlugin,
        render_resource::{PollType, TextureFormat},
        renderer::RenderDevice,
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    window::ExitCondition,
};
use std::{
    f32::consts::{PI, TAU},
    path::Path,
    time::Instant,
};
use toml::Value;

const WARMUP: usize = 8;

#[derive(Component)]
struct Drift {
    home: Vec3,
    radius: f32,
    phase: f32,
    period: f32,
}

#[derive(Resource)]
struct Clock(f32);

fn number(value: &Value) -> f32 {
    value.as_float().or(value.as_integer().map(|i| i as f64)).expect("a number") as f32
}

fn scalar(table: &Value, key: &str, default: f32) -> f32 {
    table.get(key).map_or(default, number)
}

fn vector(table: &Value, key: &str, default: Vec3) -> Vec3 {
    match table.get(key) {
        None => default,
        Some(Value::Array(a)) => Vec3::new(number(&a[0]), number(&a[1]), number(&a[2])),
        Some(value) => Vec3::splat(number(value)),
    }
}

fn draw(seed: u64, light: u64, k: u64) -> f32 {
    let mut z = ((seed << 32) + 8 * light + k).wrapping_add(0x9E37_79B9_7F4A_7C15);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((z ^ (z >> 31)) >> 40) as f32 / (1 << 24) as f32
}

fn drift(clock: Res<Clock>, mut lights: Query<(&Drift, &mut Transform)>) {
    lights.par_iter_mut().for_each(|(d, mut transform)| {
        let (sin, cos) = (TAU * (d.phase + clock.0 / d.period)).sin_cos();
        transform.translation = d.home + d.radius * Vec3::new(cos, 0.0, sin);
    });
}

/// All of a file's triangles as one mesh.
fn obj_mesh(path: &Path) -> Mesh {
    let (models, _) = tobj::load_obj(path, &tobj::GPU_LOAD_OPTIONS).expect("an OBJ file");
    let (mut positions, mut normals, mut indices) =
        (Vec::<[f32; 3]>::new(), Vec::<[f32; 3]>::new(), Vec::new());
    for tobj::Model { mesh, .. } in &models {
        indices.extend(mesh.indices.iter().map(|index| index + positions.len() as u32));
        positions.extend(mesh.positions.as_chunks().0);
        normals.extend(mesh.normals.as_chunks().0);
    }
    let has_normals = normals.len() == positions.len();
    let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_indices(Indices::U32(indices));
    if has_normals {
        mesh.with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
    } else {
        mesh.with_computed_normals()
    }
}

fn spawn_objects(world: &mut World, scene: &Value, scene_path: &Path) {
    let material = world.resource_mut::<Assets<StandardMaterial>>().add(Color::linear_rgb(0.8, 0.8, 0.8));
    for object in scene["objects"].as_array().expect("objects") {
        let mesh: Mesh = match object["mesh"].as_str() {
            Some("cube") => Cuboid::default().into(),
            Some("plane") => Plane3d::default().into(),
            file => obj_mesh(&scene_path.with_file_name(file.expect("a mesh"))),
        };
        let mesh = world.resource_mut::<Assets<Mesh>>().add(mesh);
        let (count, step) = object.get("grid").map_or((UVec3::ONE, Vec3::ZERO), |grid| {
            (vector(grid, "count", Vec3::ONE).as_uvec3(), vector(grid, "step", Vec3::ZERO))
        });
        for i in 0..count.element_product() {
            let cell = UVec3::new(i % count.x, i / count.x % count.y, i / count.x / count.y);
            let at = vector(object, "position", Vec3::ZERO) + cell.as_vec3() * step;
            let transform = Transform::from_translation(at).with_scale(vector(object, "scale", Vec3::ONE));
            world.spawn((Mesh3d(mesh.clone()), MeshMaterial3d(material.clone()), transform));
        }
    }
}

/// `count` replaces that of each swarm.
fn spawn_swarms(world: &mut World, scene: &Value, count: Option<u64>, shadow_maps_enabled: bool) {
    for swarm in scene["swarms"].as_array().expect("swarms") {
        let (min, max) = (vector(swarm, "min", Vec3::ZERO), vector(swarm, "max", Vec3::ZERO));
        let range = number(&swarm["range"]);
        // Lumens that give a matte surface the brightness that the scene's intensity gives it.
        let intensity = scalar(swarm, "intensity", 1.0) * 4.0 * PI * PI;
        for i in 0..count.unwrap_or(scalar(swarm, "count", 0.0) as u64) {
            let u = |k| draw(scalar(swarm, "seed", 0.0) as u64, i, k);
            let home = min + (max - min) * Vec3::new(u(0), u(1), u(2));
            let [r, g, b] = [0.0, 2.0, 1.0].map(|n| 0.5 + 0.5 * (TAU * (u(3) + n / 3.0)).cos());
            let color = Color::linear_rgb(r, g, b);
            let (radius, period) = (scalar(swarm, "drift", 0.0), scalar(swarm, "period", 10.0));
            let mut light = world.spawn(Drift { home, radius, phase: u(4), period });
            if u(5) < scalar(swarm, "spot_share", 0.0) {
                let aim = Vec3::new(2.0 * u(6) - 1.0, -1.0, 2.0 * u(7) - 1.0);
                let outer_angle = scalar(swarm, "outer_angle", 45.0).to_radians();
                let inner_angle = scalar(swarm, "inner_angle", 0.0).to_radians();
                let spot = SpotLight { color, intensity, range, outer_angle, inner_angle, ..default() };
                let spot = SpotLight { shadow_maps_enabled, ..spot };
                light.insert((spot, Transform::default().looking_to(aim, Vec3::Z)));
            } else {
                light.insert(PointLight { color, intensity, range, shadow_maps_enabled, ..default() });
            }
        }
    }
}

fn main() {
    let args: Vec<String> = std::env::args().collect();
    let flag = |name: &str| args.iter().any(|a| a == name);
    let option = |name: &str| args.iter().position(|a| a == name).map(|i| args[i + 1].clone());
    let text = std::fs::read_to_string(&args[1]).expect("a scene file");
    let scene: Value = toml::from_str(&text).expect("TOML");

    let mut app = App::new();
    app.add_plugins(
        DefaultPlugins
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() }),
    )
    .insert_resource(Clock(0.0))
    .insert_resource(ClearColor(Color::BLACK))
    .insert_resource(GlobalAmbientLight { brightness: 0.02, ..default() })
    .add_systems(Update, drift);
    app.finish();
    app.cleanup();

    let world = app.world_mut();
    if flag("--cpu-clustering") {
        world.resource_mut::<GlobalClusterSettings>().gpu_clustering = None;
    }
    spawn_objects(world, &scene, Path::new(&args[1]));
    let map_side = option("--shadow-maps").map(|side| side.parse().expect("SIDE"));
    if let Some(size) = map_side {
        world.insert_resource(PointLightShadowMap { size });
        // Spots take the size of their maps from this one.
        world.insert_resource(DirectionalLightShadowMap { size });
    }
    spawn_swarms(world, &scene, option("--lights").map(|n| n.parse().expect("N")), map_side.is_some());
    // Each point light takes six layers of one texture. Bevy leaves further lights unshadowed.
    let most_shadowed = world.resource::<RenderDevice>().limits().max_texture_array_layers / 6;
    let image = Image::new_target_texture(1280, 720, TextureFormat::Rgba8UnormSrgb, None);
    let target = world.resource_mut::<Assets<Image>>().add(image);
    let view = &scene["camera"];
    let mut camera = world.spawn((
        Camera3d::default(),
        RenderTarget::from(target.clone()),
        Projection::from(PerspectiveProjection {
            fov: scalar(view, "fov", 45.0).to_radians(),
            near: scalar(view, "near", 0.1),
            far: scalar(view, "far", 1000.0),
            ..default()
        }),
        Transform::from_translation(vector(view, "position", Vec3::Z))
            .looking_at(vector(view, "target", Vec3::ZERO), Vec3::Y),
        Exposure { ev100: -(1.2f32.log2()) },
        (Msaa::Off, Tonemapping::None, DebandDither::Disabled),
    ));
    if flag("--prepass") {
        camera.insert(DepthPrepass);
    }
    if let Some(clusters) = option("--clusters") {
        let (total, z) = clusters.split_once(',').expect("TOTAL,Z");
        let (total, z_slices) = (total.parse().expect("TOTAL"), z.parse().expect("Z"));
        camera.insert(ClusterConfig::FixedZ {
            total,
            z_slices,
            z_config: default(),
            dynamic_resizing: false,
        });
    }

    let frame = |app: &mut App, time: f32| {
        let start = Instant::now();
        app.insert_resource(Clock(time)).update();
        let device = app.world().resource::<RenderDevice>().wgpu_device();
        device.poll(PollType::Wait { submission_index: None, timeout: None }).expect("an idle device");
        start.elapsed().as_secs_f64() * 1e3
    };
    let frames: usize = option("--frames").map_or(10, |n| n.parse().expect("N"));
    let all: Vec<f64> = (0..WARMUP + frames).map(|i| frame(&mut app, i as f32 / 60.0)).collect();
    let mut times = all[WARMUP..].to_vec();
    times.sort_by(f64::total_cmp);
    let frame_ms = format!(r#"{{"median": {:.2}, "min": {:.2}}}"#, times[frames / 2], times[0]);
    println!(r#"{{"frame_ms": {frame_ms}, "most_shadowed_point_lights": {most_shadowed}}}"#);

    if let Some(path) = option("--png") {
        app.world_mut().spawn(Screenshot::image(target)).observe(move |shot: On<ScreenshotCaptured>| {
            let picture = shot.image.clone().try_into_dynamic().expect("an 8-bit picture");
            picture.to_rgb8().save(&path).expect("a writable file");
        });
        for _ in 0..4 {
            frame(&mut app, 0.0);
        }
    }
}

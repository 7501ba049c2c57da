//! The BSDF interface: directions are drawn with the density that it states. A shader of the test's own stands in for the
//! lit one, and each pixel is one sample.

use glowworm::{
    Background, Camera, Light, Material, Model, Object, Renderer, RendererOptions, Scene, Shading, Vec3, Vec4,
};

use crate::support::{plain, with};

/// The left half has three moments of the sampled directions, and the right half their integrals over the density, by
/// an even grid on the hemisphere. The surface faces +Y.
const PROBE: &str = r#"#version 460
#pragma vertex geometry/geometry.vert
#pragma choice visibility UNSHADOWED SHAFTS TRAVERSED QUERIED
#include "bsdf/bsdf.glsl"
#include "hash.glsl"
#include "surface/fragment.glsl"
layout(location = 0) out vec4 result;

vec3 moments(vec3 way) {
    return way.y > 0.0 ? vec3(1.0, 0.5 + 0.5 * way.z, way.x * way.x) : vec3(0.0);
}

void main() {
    Bsdf bsdf = bsdf_of(surface_of(this_fragment()));
    vec2 grid = fract(gl_FragCoord.xy / 256.0);
    float choice = float(hash(uint(gl_FragCoord.x) + 512 * uint(gl_FragCoord.y)) >> 8) / 16777216.0;
    vec3 even = on_sphere(grid.y, grid.x).xzy;
    vec3 integrand = 2.0 * PI * bsdf_pdf(bsdf, even) * moments(even);
    result = vec4(gl_FragCoord.x < 256.0 ? moments(sample_bsdf(bsdf, vec3(grid, choice))) : integrand, 1.0);
}
"#;

#[test]
fn every_lobe_is_sampled_with_its_density() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("shading")).unwrap();
    std::fs::write(folder.path().join("shading/lit_geometry.frag"), PROBE).unwrap();
    let options = with(RendererOptions::default(), |it| it.shaders = Some(folder.path().into()));
    let mut renderer = Renderer::new(&options).unwrap();

    type Change = fn(&mut Material);
    let cases: [(Shading, Change); 6] = [
        (Shading::Phong, |_| {}),
        (Shading::Phong, |it| (it.diffuse, it.specular, it.shininess) = (Vec3::splat(0.05), Vec3::ONE, 30.0)),
        (Shading::Phong, |it| (it.specular, it.shininess) = (Vec3::ONE, 0.0)),
        (Shading::Physical, |it| (it.metallic, it.roughness) = (1.0, Some(0.35))),
        (Shading::Physical, |it| (it.diffuse, it.roughness) = (Vec3::splat(0.05), Some(0.9))),
        (Shading::Physical, |it| {
            (it.diffuse, it.finish.sheen) = (Vec3::splat(0.05), Vec3::splat(0.1));
            (it.finish.clearcoat, it.finish.clearcoat_roughness) = (1.0, 0.3);
        }),
    ];
    for (case, (shading, change)) in cases.into_iter().enumerate() {
        for eye in [Vec3::new(0.0, 9.0, 1.0), Vec3::new(0.0, 3.0, 9.0)] {
            let mut scene = Scene::default();
            scene.materials.push(with(Material::new("tested"), change));
            scene.objects.push(with(Object::new(Model::plane()), |it| {
                (it.material, it.scale) = (Some("tested".into()), Vec3::splat(10.0))
            }));
            scene.lights.push(Light::directional(-Vec3::Y));
            scene.camera = Some(with(Camera::new(eye, Vec3::ZERO), |it| it.height = Some(1.0)));
            scene.render.shading = shading;

            let picture = renderer.render_linear(&scene, &plain(512, 256), Background::Shown).unwrap();
            let [sampled, integrated] = [0, 256].map(|first| {
                let rows = picture.pixels().chunks(512).map(|row| &row[first..first + 256]);
                rows.map(|row| row.iter().copied().map(Vec4::from).sum::<Vec4>()).sum::<Vec4>() / 65536.0
            });
            assert!(
                sampled.x > 0.5 && sampled.abs_diff_eq(integrated, 0.008),
                "{case}, {eye}: {sampled}, {integrated}"
            );
        }
    }
}

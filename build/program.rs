//! A compute shader, or a fragment shader with its vertex shader, in all its variants.
//!
//! - `#pragma vertex FILE` names a fragment shader's vertex shader, from `shaders/`.
//! - `#pragma choice NAME A B ...` asks for one variant with each of the macros `A`, `B`, ... defined.
//! - A program that reads a `SourceImage` also gets a MULTISAMPLED variant, and one that reads a `TABLE`
//!   an ADDRESSES variant. The frame graph picks those.

use std::fs;
use std::path::Path;

use super::Result;
use super::cache::Cache;
use super::layouts::Layout;
use crate::glsl::reflect::{Constant, Kind, Resource, Stage, binding_of, resources_of};
use crate::glsl::sources::{Sources, definitions, stem};

pub struct Program {
    pub name: String,
    /// Each with its macros.
    pub choices: Vec<(String, Vec<String>)>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub name: String,
    pub macros: Vec<String>,
    /// The SPIR-V files, the vertex shader first.
    pub files: Vec<String>,
    /// Within each set, in the order of their binding numbers.
    pub resources: Vec<Resource>,
    /// The tables of an ADDRESSES variant, in the order of `table_addresses`.
    pub addressed: Vec<Resource>,
    pub constants: Vec<Constant>,
    pub layouts: Vec<Layout>,
    pub push_type: Option<String>,
    pub workgroup_size: u32,
    reads_samples: bool,
    declared_tables: Vec<String>,
}

struct Builder<'a> {
    sources: &'a Sources,
    name: String,
    files: Vec<String>,
    out: &'a Path,
    cache: &'a Cache,
}

impl Program {
    pub fn build(sources: &Sources, file: &str, out: &Path, cache: &Cache) -> Result<Self> {
        let name = stem(file).to_owned();
        let builder = Builder { sources, name: name.clone(), files: sources.stages(file)?, out, cache };

        let choice = |line: &str| {
            let mut words = line.split_whitespace().map(String::from);
            Some((words.next()?, words.collect()))
        };
        let choices: Vec<(String, Vec<String>)> =
            sources.pragmas(file, "choice ").filter_map(choice).collect();
        let mut combinations = vec![Vec::new()];
        for (_, macros) in &choices {
            let with_each = |before: Vec<String>| macros.iter().map(move |it| with(&before, it));
            combinations = combinations.into_iter().flat_map(with_each).collect();
        }

        let mut variants = Vec::new();
        for macros in combinations {
            let single = builder.variant(macros, None)?;
            let multisampled = (single.resources.iter().any(|it| it.kind == Kind::Image))
                .then(|| builder.variant(with(&single.macros, "MULTISAMPLED"), None))
                .transpose()?;
            for variant in [single].into_iter().chain(multisampled.filter(|it| it.reads_samples)) {
                if variant.tables().next().is_some() {
                    variants.push(builder.variant(with(&variant.macros, "ADDRESSES"), Some(&variant))?);
                }
                variants.push(variant);
            }
        }
        Ok(Self { name, choices, variants })
    }
}

impl Variant {
    fn tables(&self) -> impl Iterator<Item = &Resource> {
        self.resources.iter().filter(|it| matches!(it.kind, Kind::Table(_)))
    }
}

fn with(macros: &[String], another: &str) -> Vec<String> {
    [macros, &[another.into()]].concat()
}

impl Builder<'_> {
    /// An ADDRESSES variant learns of its tables from its `texel_twin`.
    fn variant(&self, macros: Vec<String>, texel_twin: Option<&Variant>) -> Result<Variant> {
        let addressed: Vec<_> = texel_twin.into_iter().flat_map(Variant::tables).cloned().collect();
        let name = [self.name.clone()].into_iter().chain(macros.iter().map(|it| it.to_lowercase()));
        let name = name.collect::<Vec<_>>().join(" ");
        let defined = definitions(
            &Vec::from_iter(macros.iter().map(String::as_str)),
            texel_twin.map_or(&[], |twin| &twin.declared_tables),
            &Vec::from_iter(addressed.iter().map(|it| &*it.name)),
        );
        let stage =
            |file: &String| Ok(Stage::from_bytes(self.cache.compiled(self.sources, file, &defined)?)?);
        let stages = self.files.iter().map(stage).collect::<Result<Vec<_>>>()?;

        let resources = resources_of(&stages);
        let workgroup_size = stages.iter().find_map(Stage::workgroup_size).unwrap_or(0);
        check_limits(&resources, workgroup_size).map_err(|excess| format!("{name}: {excess}"))?;
        let mut files = Vec::new();
        for (stage, source) in stages.iter().zip(&self.files) {
            let kind = source.rsplit('.').next().unwrap_or_default();
            let file = format!("{}.{kind}.spv", name.replace(' ', "."));
            fs::write(self.out.join(&file), stage.with_bindings(|it| binding_of(it, &resources)))?;
            files.push(file);
        }
        Ok(Variant {
            constants: stages.iter().flat_map(Stage::constants).collect(),
            layouts: stages.iter().map(Stage::layouts).collect::<Result<Vec<_>>>()?.concat(),
            push_type: stages.iter().find_map(Stage::push_type),
            reads_samples: stages.iter().any(Stage::reads_samples),
            declared_tables: stages.iter().flat_map(Stage::declared_tables).collect(),
            name,
            macros,
            files,
            resources,
            addressed,
            workgroup_size,
        })
    }
}

/// Holds a variant to the least that Vulkan 1.3 promises for one stage.
fn check_limits(resources: &[Resource], workgroup_size: u32) -> std::result::Result<(), String> {
    let count = |is_kind: fn(&Kind) -> bool| resources.iter().filter(|it| is_kind(&it.kind)).count();
    let limits = [
        ("uniform blocks", count(|it| *it == Kind::Uniform), 12),
        ("storage buffers", count(|it| matches!(it, Kind::ReadBuffer | Kind::WriteBuffer)), 4),
        ("images", count(|it| matches!(it, Kind::Image | Kind::Texture)), 16),
        // A device that allows fewer reads its tables by address.
        ("images and tables", count(|it| matches!(it, Kind::Table(_) | Kind::Image | Kind::Texture)), 32),
        ("storage images", count(|it| *it == Kind::StorageImage), 4),
        ("threads in a workgroup", workgroup_size as usize, 128),
    ];
    match limits.into_iter().find(|(_, used, most)| used > most) {
        Some((what, used, most)) => Err(format!("{used} {what}, where a device may allow only {most}")),
        None => Ok(()),
    }
}

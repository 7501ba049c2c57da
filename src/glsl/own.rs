//! A user's shaders, compiled so that each can stand in for a built-in variant, with the same descriptor sets.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::built_in::{BUILT_IN, CONSTANTS};
use super::folder::ShaderFolder;
use super::interface::{self, Misfit};
use super::reflect::{Kind, Resource, Stage, binding_of, resources_of};
use super::sources::{Result, Sources, definitions, is_program, stem};
use super::{compile, shared};

pub struct OwnShaders(ShaderFolder);

/// A built-in variant.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// Begins with the stem of its file.
    pub name: &'a str,
    pub macros: &'a [&'a str],
    pub stages: &'a [&'a [u8]],
}

pub struct Compiled {
    /// SPIR-V, the vertex shader first.
    pub stages: Vec<Vec<u8>>,
    /// The specialisation constants that it reads: its own `constant_id` for each, and the host's.
    pub constant_ids: Vec<u32>,
    pub host_ids: Vec<u32>,
}

impl OwnShaders {
    /// Fails if the folder changes a constant that is compiled into the host.
    pub fn new(folder: ShaderFolder) -> Result<Self> {
        check_shared(&folder.sources).map_err(|message| folder.translated(&message))?;
        Ok(Self(folder))
    }

    /// Tells one version of a variant's sources from another. `None` if they are the built-in ones.
    pub fn fingerprint(&self, wanted: Wanted) -> Option<u64> {
        let (folder, program) = (&self.0, wanted.program());
        let files =
            folder.sources.with_includes(folder.sources.stages(program).unwrap_or(vec![program.into()]));
        files.iter().any(|name| folder.changes(name)).then(|| {
            let mut hasher = DefaultHasher::new();
            wanted.name.hash(&mut hasher);
            files.iter().for_each(|name| folder.sources.text(name).hash(&mut hasher));
            hasher.finish()
        })
    }

    pub fn compile(&self, wanted: Wanted) -> Result<Compiled> {
        self.compile_and_check(wanted).map_err(|message| self.0.translated(&message))
    }

    fn compile_and_check(&self, wanted: Wanted) -> Result<Compiled> {
        let (sources, program) = (&self.0.sources, wanted.program());
        let files = sources.with_includes(sources.stages(program)?);
        let describe = |Misfit { word, cause }| {
            format!("{}: error: {cause} (compiling {})", self.0.place_of(&word, &files), wanted.name)
        };
        let mut macros = definitions(wanted.macros, &[], &[]);
        // SPIR-V shows a table only as a texel buffer, so that variant is the one to compare them in.
        if let Some((&"ADDRESSES", others)) = wanted.macros.split_last() {
            let with_texels = |sources| stages(sources, program, &definitions(others, &[], &[]));
            let (own, built_in) = (with_texels(sources)?, with_texels(&BUILT_IN)?);
            interface::check(&own, &built_in).map_err(describe)?;
            let resources = resources_of(&built_in);
            let tables = resources.iter().filter(|it| matches!(it.kind, Kind::Table(_))).map(|it| &*it.name);
            let declared: Vec<_> = own.iter().flat_map(Stage::declared_tables).collect();
            macros = definitions(wanted.macros, &declared, &tables.collect::<Vec<_>>());
        }
        let own = stages(sources, program, &macros)?;
        let built_in = wanted.stages.iter().map(Stage::from_bytes).collect::<Result<Vec<_>>>()?;
        interface::check(&own, &built_in).map_err(describe)?;

        let (constant_ids, host_ids) = constants(&own).map_err(describe)?.into_iter().unzip();
        let resources = resources_of(&built_in);
        let binding = |it: &Resource| binding_of(it, &resources);
        Ok(Compiled {
            stages: own.iter().map(|it| it.with_bindings(binding)).collect(),
            constant_ids,
            host_ids,
        })
    }
}

impl Wanted<'_> {
    fn program(self) -> &'static str {
        let is_its_file =
            |file: &&String| is_program(file) && self.name.split(' ').next() == Some(stem(file));
        BUILT_IN.0.keys().find(is_its_file).expect("build.rs names a variant after its file")
    }
}

fn stages(sources: &Sources, program: &str, macros: &[(String, String)]) -> Result<Vec<Stage>> {
    let stage = |file: &String| Stage::from_bytes(bytemuck::cast_slice(&compile(sources, file, macros)?));
    sources.stages(program)?.iter().map(stage).collect()
}

/// By name, since a `constant_id` is the number of a line.
fn constants(stages: &[Stage]) -> std::result::Result<Vec<(u32, u32)>, Misfit> {
    let mut ids = Vec::new();
    for constant in stages.iter().flat_map(Stage::constants).filter(|it| it.is_used) {
        let name = &constant.name;
        let cause = match CONSTANTS.iter().find(|(known, ..)| known == name) {
            None => format!("the renderer sets no specialisation constant `{name}`; make it a plain `const`"),
            Some(&(_, _, is_bool)) if is_bool != constant.is_bool => {
                format!("the renderer sets `{name}` as a {}", if is_bool { "bool" } else { "uint" })
            }
            Some(&(_, host, _)) if ids.iter().any(|&(id, other)| id == constant.id && other != host) => {
                format!("`{name}` has the constant_id of another constant")
            }
            Some(&(_, host, _)) => {
                ids.push((constant.id, host));
                continue;
            }
        };
        return Err(Misfit { word: name.clone(), cause });
    }
    ids.sort_unstable();
    ids.dedup();
    Ok(ids)
}

fn check_shared(sources: &Sources) -> Result<()> {
    let [own, built_in] = [shared::declarations(sources)?, shared::declarations(&BUILT_IN)?];
    if own.keys().eq(built_in.keys()) && own.values().zip(built_in.values()).all(|(a, b)| a.text == b.text) {
        return Ok(());
    }
    let [values, fixed] = [shared::values(&own, compile)?, shared::values(&built_in, compile)?];
    for (name, fixed) in fixed {
        let (place, what) = match values.get(&name) {
            Some(value) if *value == fixed => continue,
            Some(value) => (&own[&name].place, format!("is {value}")),
            None => (&built_in[&name].place, "is not SHARED".into()),
        };
        return Err(format!(
            "{place}: error: `{name}` {what} here, but the renderer was built with {fixed}; to change it, edit \
             Glowworm's own source and build that"
        ));
    }
    Ok(())
}

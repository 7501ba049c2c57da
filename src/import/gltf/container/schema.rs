//! What each field of glTF that we read has to be, for mending those that are not.

/// Of a JSON value.
pub(super) enum Kind {
    Text,
    /// One of these, in any letter case.
    Word(&'static [&'static str]),
    Flag,
    Number,
    /// And not negative.
    Whole,
    /// Into the list that the file has under this name. A negative one stands for none.
    Index(&'static str),
    /// As many numbers as these, which stand in for any that are missing.
    Vector(&'static [f64]),
    /// Likewise, but of no use if their count is wrong.
    Exactly(&'static [f64]),
    /// Without the entries that are wrong.
    List(&'static Kind),
    /// A list whose entries are known by their places, and the JSON that takes the place of a wrong one.
    Table(&'static Kind, &'static str),
    Object(&'static [(&'static str, Kind)]),
    /// An object of no use without its first field.
    Link(&'static [(&'static str, Kind)]),
    /// Accessors by the names of attributes.
    Attributes,
    /// Shapes would be wrong without it, so it is never left out, and fails where it is used.
    Vital(&'static Kind),
    /// With the JSON that it has where it is absent, since the gltf crate insists on it.
    Or(&'static Kind, &'static str),
}

use Kind::{
    Attributes, Exactly, Flag, Index, Link, List, Number, Object, Or, Table, Text, Vector, Vital, Whole, Word,
};

const NAME: (&str, Kind) = ("name", Text);
const BARE: (&str, Kind) = ("extensions", Object(&[]));
const BLACK: Kind = Vector(&[0.0; 3]);
const WHITE: Kind = Vector(&[1.0; 3]);
const WEIGHTS: (&str, Kind) = ("weights", Table(&Number, "0"));
const OFFSET: (&str, Kind) = ("byteOffset", Vital(&Whole));
const VIEW: (&str, Kind) = ("bufferView", Vital(&Index("bufferViews")));
const COMPONENT: (&str, Kind) = ("componentType", Vital(&Whole));
const COUNT: (&str, Kind) = ("count", Vital(&Whole));
const SOURCE: (&str, Kind) = ("source", Index("images"));

pub(super) const LIGHTS: &str = "extensions/KHR_lights_punctual/lights";

pub(super) const ROOT: Kind = Object(&[
    ("scene", Index("scenes")),
    (
        "scenes",
        Table(&Object(&[NAME, BARE, ("nodes", Or(&List(&Index("nodes")), "[]"))]), r#"{"nodes": []}"#),
    ),
    ("nodes", Table(&NODE, "{}")),
    ("meshes", Vital(&Table(&Vital(&MESH), "{}"))),
    ("accessors", Vital(&Table(&ACCESSOR, "{}"))),
    ("bufferViews", Vital(&Table(&BUFFER_VIEW, "{}"))),
    (
        "buffers",
        Vital(&Table(
            &Object(&[NAME, BARE, ("uri", Text), ("byteLength", Or(&Whole, "0"))]),
            r#"{"byteLength": 0}"#,
        )),
    ),
    ("materials", Table(&MATERIAL, "{}")),
    ("textures", Table(&TEXTURE, "{}")),
    ("images", Table(&IMAGE, "{}")),
    ("samplers", Table(&SAMPLER, "{}")),
    ("skins", Table(&SKIN, r#"{"joints": []}"#)),
    ("cameras", Table(&CAMERA, "{}")),
    ("animations", Table(&ANIMATION, "{}")),
    (
        "extensions",
        Object(&[(
            "KHR_lights_punctual",
            Object(&[("lights", Or(&Table(&LIGHT, r#"{"type": ""}"#), "[]"))]),
        )]),
    ),
]);

const NODE: Kind = Object(&[
    NAME,
    WEIGHTS,
    ("children", List(&Index("nodes"))),
    ("mesh", Vital(&Index("meshes"))),
    ("skin", Index("skins")),
    ("camera", Index("cameras")),
    ("translation", BLACK),
    ("rotation", Exactly(&[0.0, 0.0, 0.0, 1.0])),
    ("scale", WHITE),
    ("matrix", Exactly(&glam::DMat4::IDENTITY.to_cols_array())),
    (
        "extensions",
        Object(&[
            ("KHR_lights_punctual", Link(&[("light", Index(LIGHTS))])),
            ("KHR_node_visibility", Object(&[("visible", Flag)])),
            ("EXT_mesh_gpu_instancing", Object(&[("attributes", Attributes)])),
        ]),
    ),
]);

const MESH: Kind = Object(&[NAME, BARE, WEIGHTS, ("primitives", Or(&List(&PRIMITIVE), "[]"))]);

const PRIMITIVE: Kind = Object(&[
    BARE,
    ("attributes", Or(&Attributes, "{}")),
    ("indices", Vital(&Index("accessors"))),
    ("material", Index("materials")),
    ("mode", Vital(&Whole)),
    ("targets", Table(&Attributes, "{}")),
]);

const ACCESSOR: Kind = Object(&[
    NAME,
    BARE,
    VIEW,
    OFFSET,
    COMPONENT,
    COUNT,
    ("type", Vital(&Word(&["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]))),
    ("normalized", Flag),
    (
        "sparse",
        Vital(&Object(&[
            BARE,
            COUNT,
            ("indices", Vital(&Object(&[BARE, VIEW, OFFSET, COMPONENT]))),
            ("values", Vital(&Object(&[BARE, VIEW, OFFSET]))),
        ])),
    ),
]);

const BUFFER_VIEW: Kind = Object(&[
    NAME,
    BARE,
    OFFSET,
    ("buffer", Vital(&Index("buffers"))),
    ("byteLength", Vital(&Whole)),
    ("byteStride", Vital(&Whole)),
    ("target", Whole),
]);

const MAP: Kind = Link(&[
    ("index", Index("textures")),
    ("texCoord", Whole),
    ("scale", Number),
    ("strength", Number),
    (
        "extensions",
        Object(&[(
            "KHR_texture_transform",
            Object(&[
                ("offset", Vector(&[0.0; 2])),
                ("rotation", Number),
                ("scale", Vector(&[1.0; 2])),
                ("texCoord", Whole),
            ]),
        )]),
    ),
]);

const MATERIAL: Kind = Object(&[
    NAME,
    (
        "pbrMetallicRoughness",
        Object(&[
            BARE,
            ("baseColorFactor", Vector(&[1.0; 4])),
            ("metallicFactor", Number),
            ("roughnessFactor", Number),
            ("baseColorTexture", MAP),
            ("metallicRoughnessTexture", MAP),
        ]),
    ),
    ("normalTexture", MAP),
    ("occlusionTexture", MAP),
    ("emissiveTexture", MAP),
    ("emissiveFactor", BLACK),
    ("alphaMode", Word(&["OPAQUE", "MASK", "BLEND"])),
    ("alphaCutoff", Number),
    ("doubleSided", Flag),
    ("extensions", MATERIAL_EXTENSIONS),
]);

const MATERIAL_EXTENSIONS: Kind = Object(&[
    ("KHR_materials_unlit", Object(&[])),
    ("KHR_materials_emissive_strength", Object(&[("emissiveStrength", Number)])),
    ("KHR_materials_ior", Object(&[("ior", Number)])),
    ("KHR_materials_transmission", Object(&[("transmissionFactor", Number), ("transmissionTexture", MAP)])),
    (
        "KHR_materials_specular",
        Object(&[
            ("specularFactor", Number),
            ("specularColorFactor", WHITE),
            ("specularTexture", MAP),
            ("specularColorTexture", MAP),
        ]),
    ),
    (
        "KHR_materials_clearcoat",
        Object(&[
            ("clearcoatFactor", Number),
            ("clearcoatRoughnessFactor", Number),
            ("clearcoatTexture", MAP),
            ("clearcoatRoughnessTexture", MAP),
            ("clearcoatNormalTexture", MAP),
        ]),
    ),
    (
        "KHR_materials_sheen",
        Object(&[
            ("sheenColorFactor", BLACK),
            ("sheenRoughnessFactor", Number),
            ("sheenColorTexture", MAP),
            ("sheenRoughnessTexture", MAP),
        ]),
    ),
    (
        "KHR_materials_pbrSpecularGlossiness",
        Object(&[
            ("diffuseFactor", Vector(&[1.0; 4])),
            ("specularFactor", WHITE),
            ("glossinessFactor", Number),
            ("diffuseTexture", MAP),
            ("specularGlossinessTexture", MAP),
        ]),
    ),
]);

const TEXTURE: Kind = Object(&[
    NAME,
    SOURCE,
    ("sampler", Index("samplers")),
    ("extensions", Object(&[("EXT_texture_webp", Link(&[SOURCE])), ("KHR_texture_basisu", Link(&[SOURCE]))])),
]);

const IMAGE: Kind =
    Object(&[NAME, BARE, ("uri", Text), ("mimeType", Text), ("bufferView", Index("bufferViews"))]);

const SAMPLER: Kind =
    Object(&[NAME, BARE, ("magFilter", Whole), ("minFilter", Whole), ("wrapS", Whole), ("wrapT", Whole)]);

const SKIN: Kind = Object(&[
    NAME,
    BARE,
    ("joints", Or(&Table(&Index("nodes"), "4294967295"), "[]")),
    ("inverseBindMatrices", Index("accessors")),
    ("skeleton", Index("nodes")),
]);

const NEAR: (&str, Kind) = ("znear", Or(&Number, "0"));

const CAMERA: Kind = Object(&[
    NAME,
    BARE,
    ("type", Or(&Text, r#""""#)),
    ("perspective", Link(&[("yfov", Number), NEAR, ("zfar", Number), ("aspectRatio", Number), BARE])),
    (
        "orthographic",
        Link(&[("ymag", Number), NEAR, ("zfar", Or(&Number, "0")), ("xmag", Or(&Number, "0")), BARE]),
    ),
]);

const LIGHT: Kind = Object(&[
    NAME,
    BARE,
    ("type", Or(&Word(&["directional", "point", "spot"]), r#""""#)),
    ("color", WHITE),
    ("intensity", Number),
    ("range", Number),
    ("spot", Object(&[("innerConeAngle", Number), ("outerConeAngle", Number)])),
]);

const PATH: Kind = Vital(&Word(&["translation", "rotation", "scale", "weights", "pointer"]));

/// A channel that is still wrong is left out where it is read.
const ANIMATION: Kind = Object(&[
    NAME,
    (
        "channels",
        List(&Object(&[("sampler", Whole), ("target", Object(&[("node", Index("nodes")), ("path", PATH)]))])),
    ),
    (
        "samplers",
        Table(
            &Object(&[
                ("input", Whole),
                ("output", Whole),
                ("interpolation", Vital(&Word(&["LINEAR", "STEP", "CUBICSPLINE"]))),
            ]),
            "{}",
        ),
    ),
]);

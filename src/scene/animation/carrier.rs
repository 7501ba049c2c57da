//! A light or a camera that rides on a node of an animated model.

use glam::{DAffine3, DMat3, DVec3};

/// It is where the scene says while the model is at rest, and keeps that place and bearing to the node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Carrier {
    /// An index into the scene's objects.
    pub object: u32,
    /// Its number in the model's file.
    pub node: u32,
}

impl Carrier {
    /// How a rider moves when its node goes from `rest` to `now`. It is neither scaled nor mirrored.
    pub(in crate::scene) fn movement(rest: DAffine3, now: DAffine3) -> DAffine3 {
        let bearing = |DMat3 { y_axis, z_axis, .. }: DMat3| {
            let back = z_axis.try_normalize()?;
            let right = y_axis.cross(back).try_normalize()?;
            Some(DMat3::from_cols(right, back.cross(right), back))
        };
        let turn = bearing(now.matrix3).zip(bearing(rest.matrix3)).map(|(now, rest)| now * rest.transpose());
        let turn = turn.unwrap_or_default();
        let moved = DAffine3::from_mat3_translation(turn, now.translation - turn * rest.translation);
        let is_usable = moved.is_finite() && now.translation.abs().cmplt(DVec3::splat(1e15)).all();
        if is_usable { moved } else { DAffine3::IDENTITY }
    }
}

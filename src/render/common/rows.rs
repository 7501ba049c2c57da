//! A large picture is drawn in bands of rows, one after another in the same images and lists. That bounds
//! a frame's memory, and the work of each pass.

use glam::UVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) struct Rows {
    pub first_row: u32,
    /// The last band may be lower than the others.
    pub size: UVec2,
}

/// As few as have at most about `most_pixels` each.
pub(super) fn bands(picture: UVec2, most_pixels: u32) -> Vec<Rows> {
    let count = picture.element_product().div_ceil(most_pixels);
    // Pixels are shaded in pairs of rows, which should be the same ones however the picture is cut.
    let rows = picture.y.div_ceil(count).next_multiple_of(2);
    let band = |first_row: u32| Rows { first_row, size: picture.with_y(rows.min(picture.y - first_row)) };
    (0..picture.y).step_by(rows as usize).map(band).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_cover_the_picture_once() {
        let rows =
            |size, most| bands(size, most).iter().map(|it| (it.first_row, it.size.y)).collect::<Vec<_>>();
        assert_eq!(rows(UVec2::new(1920, 1080), 1 << 21), [(0, 1080)]);
        assert_eq!(rows(UVec2::new(3840, 2160), 1 << 21), [(0, 540), (540, 540), (1080, 540), (1620, 540)]);
        assert_eq!(rows(UVec2::new(10, 7), 40), [(0, 4), (4, 3)]);
    }
}

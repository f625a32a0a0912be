//! The colours of a heat map.

use plotters::style::RGBColor;

/// Points along viridis, which rises evenly in lightness and so reads the same to the colour-blind.
const VIRIDIS: [[u8; 3]; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

/// `share` runs from 0 to 1.
pub fn colour(share: f64) -> RGBColor {
    let position = share.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let below = (position as usize).min(VIRIDIS.len() - 2);
    let mixed = |channel: usize| {
        let [from, to] = [below, below + 1].map(|point| f64::from(VIRIDIS[point][channel]));
        (from + (to - from) * (position - below as f64)).round() as u8
    };
    RGBColor(mixed(0), mixed(1), mixed(2))
}

//! The colours of Okabe and Ito, which readers with any common colour blindness can tell apart.
//! Each means one thing in all pictures, and no picture relies on colour alone.

use crate::logic::Sign;
use crate::study::Activity;

pub const ON: &str = "#0072b2";
/// At a level between the lowest and the highest.
pub const PARTLY_ON: &str = "#56b4e9";
pub const OFF: &str = "#e8e8e8";
pub const VARYING: &str = "#e69f00";
const MIXED: &str = "#cc79a7";
/// Of states, of attractors or of probability.
pub const AMOUNT: &str = "#009e73";
pub const CUT: &str = "#f0e442";
const INHIBITION: &str = "#d55e00";
pub const GREY: &str = "#666666";
pub const RULED: &str = "#dddddd";

pub fn of_sign(sign: Sign) -> &'static str {
    match sign {
        Sign::Positive => "#222222",
        Sign::Negative => INHIBITION,
        Sign::Mixed | Sign::Undecided => "#999999",
    }
}

pub fn of_activity(activity: Activity) -> &'static str {
    match activity {
        Activity::On => ON,
        Activity::Off => OFF,
        Activity::Oscillates => VARYING,
        Activity::Mixed => MIXED,
    }
}

/// From white at 0 to [`AMOUNT`] at 1.
pub fn of_share(share: f64) -> String {
    tint([0.0, 158.0, 115.0], share)
}

/// A gain has the colour of an amount, and a loss that of inhibition.
pub fn of_shift(shift: f64) -> String {
    if shift < 0.0 { tint([213.0, 94.0, 0.0], -shift) } else { of_share(shift) }
}

fn tint(colour: [f64; 3], share: f64) -> String {
    let [red, green, blue] = colour.map(|full| (255.0 + (full - 255.0) * share.clamp(0.0, 1.0)).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// What text on `fill` is written in.
pub fn ink_on(fill: &str) -> &'static str {
    if fill == ON { "white" } else { "black" }
}

pub const SERIES: usize = 7;

/// These only tell basins or curves apart. They are from Paul Tol's muted scheme, and none is among those above.
pub fn of_series(place: usize) -> &'static str {
    const COLOURS: [&str; SERIES] = ["#332288", "#999933", "#882255", "#44aa99", "#8c510a", "#aa4499", "#333333"];
    COLOURS[place % COLOURS.len()]
}

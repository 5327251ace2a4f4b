//! The colours of Okabe and Ito, which readers with any common colour blindness can tell apart.
//! No picture relies on colour alone.

use crate::logic::Sign;

pub const BLUE: &str = "#0072b2";
pub const SKY_BLUE: &str = "#56b4e9";
pub const ORANGE: &str = "#e69f00";
pub const MARKED: &str = "#f0e442";
pub const PALE: &str = "#e8e8e8";
pub const GREY: &str = "#666666";
const VERMILION: &str = "#d55e00";

pub fn of_sign(sign: Sign) -> &'static str {
    match sign {
        Sign::Positive => BLUE,
        Sign::Negative => VERMILION,
        Sign::Mixed | Sign::Undecided => "#333333",
    }
}

pub fn of_basin(place: usize) -> &'static str {
    const COLOURS: [&str; 7] = [BLUE, ORANGE, "#009e73", "#cc79a7", SKY_BLUE, VERMILION, "#333333"];
    COLOURS[place % COLOURS.len()]
}

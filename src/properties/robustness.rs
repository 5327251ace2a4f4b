//! The quick, seeded version of the fuzz targets: damaged files give errors with a place, never a panic.

use std::path::Path;

use super::{for_seeds, pick};
use crate::random::Random;

/// Text that means something to one reader or another.
#[rustfmt::skip]
const SPLINTERS: [&str; 24] = [
    "(", ")", "[", "]", "{", "}", "`", "\"", "'", ";", ",", "\n",
    "κ", "\u{1b}", "-", "999999999999", "=", "<", "&", "!", ".", "::", "#", "\r",
];

/// No file among the samples has a range of times.
const TEMPORAL: &str = "targets, factors\na, all[t=-3..-1](b[t] | sumgt(a, b[t - 1], 1))\nb, !a[-2]\n";

fn samples() -> Vec<Vec<u8>> {
    let mut paths = Vec::new();
    for folder in ["tests/cases", "examples", "stdlib"] {
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_file() && path.extension().is_some_and(|extension| extension != "json") {
                paths.push(path);
            }
        }
    }
    paths.sort();
    let mut samples: Vec<Vec<u8>> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    samples.push(TEMPORAL.into());
    samples
}

/// Replaces a few bytes with nothing, with a few of `donor`, or with a splinter.
fn damage(bytes: &mut Vec<u8>, donor: &[u8], random: &mut Random) {
    let start = random.below(bytes.len() + 1);
    let end = (start + random.below(12)).min(bytes.len());
    let donor_start = random.below(donor.len());
    let replacement: &[u8] = match random.below(4) {
        0 => &[],
        1 => {
            let donor_end = (donor_start + random.below(30)).min(donor.len());
            &donor[donor_start..donor_end]
        }
        _ => pick(random, &SPLINTERS).as_bytes(),
    };
    bytes.splice(start..end, replacement.iter().copied());
}

#[test]
fn damaged_files_are_refused_with_a_place_and_a_hint() {
    let samples = samples();
    for_seeds(4_000, |random| {
        let mut bytes = pick(random, &samples);
        let wounds = 1 + random.below(4);
        for _ in 0..wounds {
            let donor = pick(random, &samples);
            damage(&mut bytes, &donor, random);
        }
        crate::fuzz::read("any", &bytes);
    });
}

#[test]
fn damaged_maboss_models_are_refused_with_a_place_and_a_hint() {
    let whole =
        concat!(include_str!("../../examples/apoptosis.bnd"), "%%", include_str!("../../examples/apoptosis.cfg"));
    for_seeds(2_000, |random| {
        let mut bytes = whole.as_bytes().to_vec();
        for _ in 0..=random.below(2) {
            damage(&mut bytes, whole.as_bytes(), random);
        }
        crate::fuzz::read("bnd", &bytes);
    });
}

//! The quick, seeded version of the fuzz targets: damaged files give errors with a place, never a panic.

use std::path::Path;

use super::{for_seeds, pick};

fn samples() -> Vec<Vec<u8>> {
    let folders =
        ["tests/cases", "examples", "stdlib"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut paths: Vec<_> =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file() && path.extension().is_some_and(|extension| extension != "json"));
    paths.sort();
    let temporal = b"targets, factors\na, all[t=-3..-1](b[t] | sumgt(a, b[t - 1], 1))\nb, !a[-2]\n".to_vec();
    paths.iter().map(|path| std::fs::read(path).unwrap()).chain([temporal]).collect()
}

#[test]
fn damaged_files_are_refused_with_a_place_and_a_hint() {
    const SPLINTERS: [&str; 24] = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "`",
        "\"",
        "'",
        ";",
        ",",
        "\n",
        "κ",
        "\u{1b}",
        "-",
        "999999999999",
        "=",
        "<",
        "&",
        "!",
        ".",
        "::",
        "#",
        "\r",
    ];
    let samples = samples();
    for_seeds(4_000, |random| {
        let mut bytes = pick(random, &samples);
        for _ in 0..1 + random.below(4) {
            let (donor, start) = (pick(random, &samples), random.below(bytes.len() + 1));
            let (end, from) = ((start + random.below(12)).min(bytes.len()), random.below(donor.len()));
            let replacement = match random.below(4) {
                0 => &[][..],
                1 => &donor[from..(from + random.below(30)).min(donor.len())],
                _ => pick(random, &SPLINTERS).as_bytes(),
            };
            bytes.splice(start..end, replacement.iter().copied());
        }
        crate::fuzz::read("any", &bytes);
    });
}

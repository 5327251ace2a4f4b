//! What a writer writes, a reader reads back as the same model.

use super::generate::{any_network, named, numbered};
use super::{for_seeds, oracle, pick};
use crate::diagnostics::read_text;
use crate::formats::{Format, detect, write_model};
use crate::ir::Model;
use crate::load::Document;
use crate::random::Random;

/// Names that some format cannot hold, or that clash with what a writer would put in their place.
#[rustfmt::skip]
const AWKWARD: [&str; 30] = [
    "IL-2", "IL_2", "Ca2+c", "14_3_3", "NF-κB", "NF_kappaB", "细胞", "a b", "x[0]", "x[1]", "x", "x[01]",
    "relay.stage[2]", "and", "Or", "TRUE", "if", "maj", "targets", "<b>&\"x\"", "=1+1", "a`b", "#hash", "a,b", "0",
    "_", "part", "cell", "Random", "C*",
];

pub fn read(text: &str) -> Result<Model, String> {
    let mut document = Document::new("text".to_owned(), None, text, None, &Default::default(), &Default::default());
    document.model(None).ok_or_else(|| format!("{:?}\n{text}", document.program.diagnostics))
}

/// A zip archive of these files, each a name and a text.
pub fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in entries {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn every_writer_is_read_back_with_the_same_update() {
    for_seeds(120, |random| {
        let network = any_network(random, 0..=8);
        let mut names = AWKWARD.to_vec();
        let model = named(network, |_| names.swap_remove(random.below(names.len())).to_owned());
        for format in [Format::Ban, Format::Bnet, Format::Booleannet, Format::Aeon, Format::Cnet, Format::Sbml] {
            let written = write_model(&model, format, &Default::default()).unwrap();
            assert_eq!(detect(None, &written.text), format, "{}", written.text);
            let again = read(&written.text).unwrap();
            assert_eq!(oracle::successors(&again.network), oracle::successors(&model.network), "{}", written.text);
            let changed = model.names().zip(again.names()).filter(|(old, new)| old != new).count();
            // The note has a heading, and a line for each change.
            let noted = written.notes.first().map_or(0, |note| note.message.lines().count() - 1);
            assert_eq!(noted, changed, "{}", written.text);
            if format == Format::Ban {
                assert_eq!(changed, 0);
            }
        }
    });
}

/// `clean` as an editor or a spreadsheet might leave it: with a title, other separators, padding and line ends.
fn untidy(clean: &str, random: &mut Random) -> String {
    let separator = pick(random, &[",", ";", "\t", " ,\u{a0}"]);
    let quote = if random.bit() { "\"" } else { "" };
    let title = pick(random, &["", "# a comment, with = signs", "My model"]);
    let mut lines = vec![title.to_owned()];
    for line in clean.lines() {
        let content = match line.split_once(", ") {
            Some((target, rule)) => {
                let rule = rule.replace('&', pick(random, &["&", "&&", "AND"])).replace("factors", "FUNCTIONS");
                format!("{quote}{target}{quote}{separator}{quote}{rule}{quote}")
            }
            None => line.to_owned(),
        };
        let indent = pick(random, &["", "  "]);
        let trailer = pick(random, &["", " ", " # note", "\t", ","]);
        lines.push(format!("{indent}{content}{trailer}"));
        if random.bit() {
            lines.push(String::new());
        }
    }
    lines.join(pick(random, &["\n", "\r\n", "\r"]))
}

fn in_any_encoding(text: &str, random: &mut Random) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match random.below(4) {
        0 => text.into(),
        1 => marked.into_bytes(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => {
            let (bytes, ..) = encoding_rs::WINDOWS_1252.encode(text);
            bytes.into_owned()
        }
    }
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    for_seeds(150, |random| {
        let model = numbered(any_network(random, 1..=6));
        let format = pick(random, &[Format::Bnet, Format::Booleannet, Format::Aeon, Format::Cnet]);
        let clean = write_model(&model, format, &Default::default()).unwrap().text;
        let text = untidy(&clean, random);
        let bytes = in_any_encoding(&text, random);
        let again = read(&read_text(&bytes[..]).unwrap()).unwrap();
        assert_eq!(again.names().collect::<Vec<_>>(), model.names().collect::<Vec<_>>(), "{text}");
        assert_eq!(oracle::successors(&again.network), oracle::successors(&model.network), "{text}");
    });
}

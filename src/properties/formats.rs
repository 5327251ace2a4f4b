use super::generate::{any_network, named};
use super::{for_seeds, oracle, pick};
use crate::formats::{Format, detect, write_model};
use crate::ir::Model;
use crate::load::Document;

const AWKWARD: [&str; 30] = [
    "IL-2",
    "IL_2",
    "Ca2+c",
    "14_3_3",
    "NF-κB",
    "NF_kappaB",
    "细胞",
    "a b",
    "x[0]",
    "x[1]",
    "x",
    "x[01]",
    "relay.stage[2]",
    "and",
    "Or",
    "TRUE",
    "if",
    "maj",
    "targets",
    "<b>&\"x\"",
    "=1+1",
    "a`b",
    "#hash",
    "a,b",
    "0",
    "_",
    "part",
    "cell",
    "Random",
    "C*",
];

pub fn read(text: &str) -> Result<Model, String> {
    let mut document = Document::new("text".to_owned(), None, text, None, &Default::default(), &Default::default());
    document.model(None).ok_or_else(|| format!("{:?}\n{text}", document.program.diagnostics))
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
            assert_eq!(written.note.map_or(0, |note| note.message.lines().count() - 1), changed, "{}", written.text);
            assert!(format != Format::Ban || changed == 0);
        }
    });
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    for_seeds(150, |random| {
        let model = super::generate::numbered(any_network(random, 1..=6));
        let format = pick(random, &[Format::Bnet, Format::Booleannet, Format::Aeon, Format::Cnet]);
        let (clean, separator, is_quoted) = (
            write_model(&model, format, &Default::default()).unwrap().text,
            pick(random, &[",", ";", "\t", " ,\u{a0}"]),
            random.bit(),
        );
        let mut lines = vec![pick(random, &["", "# a comment, with = signs", "My model"]).to_owned()];
        for line in clean.lines() {
            let cell = |cell: &str| if is_quoted { format!("\"{cell}\"") } else { cell.to_owned() };
            let line = match line.split_once(", ") {
                Some((target, rule)) => [
                    cell(target),
                    cell(&rule.replace('&', pick(random, &["&", "&&", "AND"])).replace("factors", "FUNCTIONS")),
                ]
                .join(separator),
                None => line.to_owned(),
            };
            lines.push(format!(
                "{}{line}{}",
                pick(random, &["", "  "]),
                pick(random, &["", " ", " # note", "\t", ","])
            ));
            lines.extend(random.bit().then(String::new));
        }
        let text = lines.join(pick(random, &["\n", "\r\n", "\r"]));
        let bytes: Vec<u8> = match random.below(4) {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        };
        let again = read(&crate::diagnostics::read_text(&bytes[..]).unwrap()).unwrap();
        assert_eq!(again.names().collect::<Vec<_>>(), model.names().collect::<Vec<_>>(), "{text}");
        assert_eq!(oracle::successors(&again.network), oracle::successors(&model.network), "{text}");
    });
}

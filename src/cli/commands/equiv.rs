//! `banc equiv`.

use std::path::Path;

use super::prepare;
use super::verify::conclude_verdict;
use crate::api::{Control, Item, Verdict};
use crate::cli::arguments::Equiv;
use crate::cli::failure::Ending;
use crate::cli::{output, supervisor, terminal};

struct Operand<'a> {
    file: &'a str,
    item: Option<&'a str>,
}

pub fn run(arguments: &Equiv) -> Ending {
    let format = arguments.output.format("a comparison", Verdict::FORMATS)?;
    let [left, right] = match &arguments.operands[..] {
        [file, left, right] => [left, right].map(|item| Operand { file, item: Some(item) }),
        operands => [Operand::parse(&operands[0]), Operand::parse(&operands[1])],
    };
    let control = supervisor::control(arguments.search.timeout);
    let left = left.read(arguments, &control)?;
    let right = right.read(arguments, &control)?;
    let options = arguments.search.options(&control);
    let answer =
        if arguments.isomorphic { left.compare_attractors(&right, &options) } else { left.compare(&right, &options) };
    conclude_verdict(answer, |verdict| output::write_rendering(arguments.output.path(), &verdict.render(format)?))
}

impl<'a> Operand<'a> {
    /// `FILE` or `FILE:ITEM`.
    fn parse(text: &'a str) -> Self {
        match text.rsplit_once(':') {
            Some((file, item)) if !Path::new(text).exists() => {
                Self { file: file.trim_end_matches(':'), item: Some(item) }
            }
            _ => Self { file: text, item: None },
        }
    }

    fn read(&self, arguments: &Equiv, control: &Control) -> Ending<Item> {
        let mut file = prepare::open(self.file.as_ref(), &arguments.reading, control)?;
        let item = file.item(self.item)?;
        terminal::show(item.warnings());
        output::check_destination(arguments.output.path(), file.paths())?;
        Ok(item)
    }
}

//! Phenotypes as text, JSON, CSV and a picture.

use std::io::Result;

use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use super::findings::{
    WEAK_AND_STRONG, all_states, basin_cells, basin_columns, completeness, estimate_warning, weak_and_strong,
};
use super::json::{self, Items};
use super::opening::Opening;
use super::pictures::phenotypes::{Row, draw};
use super::table::{Csv, write_aligned};
use super::words::{activity, activity_in_full, conditions, percent, percent_of, range};
use super::{Format, Out, Report, SCREENFUL, probability, the_whole};
use crate::diagnostics::{FrontEnd, grouped, plural};
use crate::report::Picture;
use crate::schema::{self, About, Big, Sampling, Wholeness};
use crate::study::{Estimate, Phenotype, Phenotypes, Probability, Question, Readout, ratio};
use crate::watch::{Stop, Watch};

impl Report for Phenotypes {
    fn formats(&self) -> &'static [Format] {
        Format::PICTURED
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv { write_csv(self, out) } else { write_text(self, usize::MAX, out) }
    }

    fn write_screenful(&self, reader: FrontEnd, out: Out) -> Result<()> {
        const MOST_ROWS: usize = SCREENFUL - 10;
        write_text(self, MOST_ROWS, out)?;
        if self.list.len() > MOST_ROWS {
            writeln!(out, "\nThose are the {MOST_ROWS} largest. {} gets them all.", the_whole(reader))?;
        }
        Ok(())
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(picture(self))
    }

    fn opening(&self) -> Option<Opening> {
        const LONGEST_FORMULA: usize = 2_000;
        let listed: Vec<&Phenotype> = self.list.iter().take(Opening::MOST_LISTED).collect();
        let opening = Opening::new(summary(self), "Phenotypes").figure(&picture(self));
        Some(opening.table(&table(self, &listed, LONGEST_FORMULA)).out_of(self.list.len()))
    }
}

/// What was found and under which conditions, in a few lines.
fn summary(phenotypes: &Phenotypes) -> String {
    let heading = &phenotypes.heading;
    let bound = probability::bound(phenotypes.outcome, phenotypes.question, phenotypes.unsettled);
    let [kinds, attractors] =
        [plural(phenotypes.list.len(), "phenotype"), plural(phenotypes.attractors(), "attractor")];
    let mut text = format!("{}: {bound}{kinds} in {bound}{attractors}\n{}", heading.network, conditions(heading));
    match phenotypes.question {
        Question::Samples { seed, .. } => text += &estimate_warning(&phenotypes.total, seed),
        Question::SampledProbabilities { seed, .. } => {
            text += &probability::caveats(&phenotypes.total, seed, phenotypes.unsettled);
        }
        Question::Basins => text += &format!("Basins are out of {}\n", all_states(heading, &phenotypes.total)),
        _ => {}
    }
    if let Some(stop) = phenotypes.outcome.stop() {
        let whole = if phenotypes.outcome.is_counted() { "; the counts are whole" } else { "" };
        text += &format!("INCOMPLETE: {}{whole}\n", stop.reason());
    }
    text
}

fn readouts(phenotypes: &Phenotypes, phenotype: &Phenotype) -> Vec<Readout> {
    Readout::by_name(&phenotypes.readouts, &phenotype.extents).into_iter().map(|(_, readout)| readout).collect()
}

/// The `most` that are likeliest, or with the largest basins, or else with the most attractors, in the order of the list.
fn largest(phenotypes: &Phenotypes, most: usize) -> Vec<&Phenotype> {
    let list = &phenotypes.list;
    let mut places: Vec<usize> = (0..list.len()).collect();
    let likelihood = |place: usize| list[place].probability.map(|it| it.value().to_bits());
    places
        .sort_by_key(|&place| std::cmp::Reverse((likelihood(place), list[place].any_basin(), &list[place].attractors)));
    places.truncate(most);
    places.sort_unstable();
    places.into_iter().map(|place| &list[place]).collect()
}

fn write_text(phenotypes: &Phenotypes, most_rows: usize, out: Out) -> Result<()> {
    const LONGEST_FORMULA: usize = 120;
    out.write_all(summary(phenotypes).as_bytes())?;
    if phenotypes.list.is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    let shown = largest(phenotypes, most_rows);
    write_aligned(&table(phenotypes, &shown, LONGEST_FORMULA), out)?;
    if shown
        .iter()
        .filter_map(|phenotype| phenotype.inputs.as_ref())
        .any(|formula| formula.shown.len() > LONGEST_FORMULA)
    {
        writeln!(out, "\nJSON and CSV have the formulas that are too long for this table.")?;
    }
    Ok(())
}

/// For people to read.
fn table(phenotypes: &Phenotypes, shown: &[&Phenotype], longest_formula: usize) -> Vec<Vec<String>> {
    let has_basins = shown.iter().any(|phenotype| phenotype.basin.is_some());
    let has_inputs = phenotypes.input_combinations > 1u8.into() && phenotypes.outcome.is_counted();
    let mut header: Vec<String> = phenotypes.readouts.iter().map(|name| name.shown.clone()).collect();
    header.push("attractors".to_owned());
    header.extend(has_basins.then(|| if phenotypes.is_estimate() { "estimated basin" } else { "basin" }.to_owned()));
    if shown.iter().any(|phenotype| phenotype.basins.is_some()) {
        header.extend(["weak basin", "strong basin"].map(String::from));
    }
    header.extend(shown.iter().any(|phenotype| phenotype.probability.is_some()).then(|| "probability".to_owned()));
    header.extend(has_inputs.then(|| "inputs".to_owned()));
    let mut rows = vec![header];
    for phenotype in shown {
        let mut row: Vec<String> = readouts(phenotypes, phenotype).iter().map(activity_in_full).collect();
        row.push(grouped(&phenotype.attractors));
        row.extend(phenotype.basin.as_ref().map(|basin| basin_in_words(phenotypes, basin)));
        row.extend(
            phenotype
                .basins
                .iter()
                .flat_map(|it| [&it.weak, &it.strong])
                .map(|basin| basin_in_words(phenotypes, basin)),
        );
        row.extend(phenotype.probability.map(probability::in_words));
        row.extend(has_inputs.then(|| inputs_in_words(phenotypes, phenotype, longest_formula)));
        rows.push(row);
    }
    rows
}

fn basin_in_words(phenotypes: &Phenotypes, basin: &BigUint) -> String {
    /// A longer number would make the table too wide.
    const MOST_BITS: u64 = 50;
    let share = percent_of(basin, &phenotypes.total);
    if phenotypes.is_estimate() {
        let Estimate { low, high, .. } = Estimate::of(basin, &phenotypes.total);
        return format!("{share} ({} to {})", percent(low, false), percent(high, high == 1.0));
    }
    if phenotypes.total.bits() <= MOST_BITS { format!("{} ({share})", grouped(basin)) } else { share }
}

fn inputs_in_words(phenotypes: &Phenotypes, phenotype: &Phenotype, longest: usize) -> String {
    let all = &phenotypes.input_combinations;
    match (&phenotype.inputs, &phenotype.input_combinations) {
        (_, Some(combinations)) if combinations == all => "any".to_owned(),
        (Some(formula), _) if formula.shown.len() <= longest => formula.shown.clone(),
        (_, Some(combinations)) => format!("{} of the combinations", percent(ratio(combinations, all), false)),
        (_, None) => "no short formula".to_owned(),
    }
}

fn picture(phenotypes: &Phenotypes) -> Picture {
    const MOST_ROWS: usize = 60;
    const LONGEST_FORMULA: usize = 80;
    let shown = largest(phenotypes, MOST_ROWS);
    let mut caption = summary(phenotypes);
    if shown.len() < phenotypes.list.len() {
        caption += &format!("Drawn: the {} largest\n", shown.len());
    }
    let attractors = phenotypes.attractors();
    let has_inputs = phenotypes.input_combinations > 1u8.into() && phenotypes.outcome.is_counted();
    let mut rows = Vec::new();
    for phenotype in &shown {
        let of_all = |basin| percent_of(basin, &phenotypes.total);
        let (share, amount) = match (phenotype.probability, phenotype.any_basin()) {
            (Some(probability), _) => (probability.value(), probability::in_words(probability)),
            (None, Some(basin)) => {
                let strong = phenotype.basins.as_ref().map_or(String::new(), |it| format!(" ({})", of_all(&it.strong)));
                (ratio(basin, &phenotypes.total), of_all(basin) + &strong)
            }
            (None, None) => (ratio(&phenotype.attractors, &attractors), grouped(&phenotype.attractors)),
        };
        let inputs = if has_inputs { inputs_in_words(phenotypes, phenotype, LONGEST_FORMULA) } else { String::new() };
        rows.push(Row { readouts: readouts(phenotypes, phenotype), share, amount, inputs });
    }
    let names: Vec<&str> = phenotypes.readouts.iter().map(|name| name.shown.as_str()).collect();
    let measure = match shown.first() {
        Some(Phenotype { probability: Some(_), .. }) => "probability",
        Some(Phenotype { basins: Some(_), .. }) => "weak basin (strong basin)",
        Some(Phenotype { basin: Some(_), .. }) => "basin",
        _ => "attractors",
    };
    draw(&caption, &names, measure, &rows)
}

#[derive(Serialize)]
struct Fields<L> {
    #[serde(flatten)]
    about: About,
    #[serde(flatten)]
    wholeness: Wholeness,
    #[serde(flatten)]
    sampling: Option<Sampling>,
    count: Big,
    phenotypes: L,
}

#[derive(Serialize)]
struct PhenotypeFields<'a> {
    #[serde(flatten)]
    kind: json::Kind,
    count: Option<Big>,
    #[serde(skip_serializing_if = "Option::is_none")]
    basin: Option<Big>,
    #[serde(flatten)]
    basins: Option<schema::Basins>,
    #[serde(skip_serializing_if = "Option::is_none")]
    probability: Option<f64>,
    #[serde(flatten)]
    estimate: Option<schema::Estimate>,
    inputs: Option<&'a str>,
    input_combinations: Option<Big>,
}

impl Serialize for Phenotypes {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let fields = Fields {
            about: json::about(&self.heading),
            wholeness: json::wholeness(self.is_complete(), self.outcome.stop()),
            sampling: json::sampling(self.question.runs(), &self.total, self.unsettled),
            count: Big(self.attractors()),
            phenotypes: Items(|| self.list.iter().map(|phenotype| fields_of(self, phenotype))),
        };
        fields.serialize(serializer)
    }
}

fn fields_of<'a>(phenotypes: &Phenotypes, phenotype: &'a Phenotype) -> PhenotypeFields<'a> {
    let mut fields = PhenotypeFields {
        count: Some(Big::from(&phenotype.attractors)),
        inputs: phenotype.inputs.as_ref().map(|formula| formula.with_names.as_str()),
        input_combinations: phenotype.input_combinations.as_ref().map(Big::from),
        basins: phenotype.basins.as_ref().map(json::basins),
        kind: json::kind(&phenotypes.readouts, &phenotype.extents),
        probability: phenotype.probability.map(Probability::value),
        estimate: phenotype.probability.and_then(json::estimate_of),
        basin: None,
    };
    match &phenotype.basin {
        Some(hits) if phenotypes.is_estimate() => fields.estimate = Some(json::estimate(hits, &phenotypes.total)),
        basin => fields.basin = basin.as_ref().map(Big::from),
    }
    fields
}

fn write_csv(phenotypes: &Phenotypes, out: Out) -> Result<()> {
    let mut header: Vec<&str> = phenotypes.readouts.iter().map(|name| name.name.as_str()).collect();
    header.extend(["attractors", "complete"]);
    let has_weak_basins = phenotypes.question == Question::Basins && !phenotypes.heading.has_periods();
    header.extend(if has_weak_basins { &WEAK_AND_STRONG } else { basin_columns(phenotypes.question) });
    header.extend(probability::columns(phenotypes.question));
    header.extend(["input_combinations", "inputs"]);
    let with_levels = phenotypes.readouts.iter().filter(|name| name.has_levels);
    let range_columns: Vec<String> = with_levels.map(|name| format!("{} range", name.name)).collect();
    header.extend(range_columns.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(header)?;
    for phenotype in &phenotypes.list {
        let readouts = readouts(phenotypes, phenotype);
        let mut row: Vec<String> = readouts.iter().map(activity).collect();
        row.push(phenotype.attractors.to_string());
        row.push(completeness(&phenotypes.heading, phenotypes.is_complete()));
        if has_weak_basins {
            row.extend(weak_and_strong(phenotype.basins.as_ref()));
        } else {
            row.extend(basin_cells(phenotypes.question, phenotype.basin.as_ref(), &phenotypes.total));
        }
        row.extend(probability::cells(phenotypes.question, phenotype.probability, phenotypes.unsettled));
        row.push(phenotype.input_combinations.as_ref().map(ToString::to_string).unwrap_or_default());
        row.push(phenotype.inputs.as_ref().map(|formula| formula.with_names.clone()).unwrap_or_default());
        let with_levels = readouts.iter().zip(&phenotypes.readouts).filter(|(_, name)| name.has_levels);
        row.extend(with_levels.map(|(readout, _)| range(readout).unwrap_or_default()));
        csv.row(row)?;
    }
    csv.finish()
}

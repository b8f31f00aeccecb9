//! The importer's rule, over the known tables laid out at random: each row comes under its own name, or is named.

use fastrand::Rng;
use projector_core::{Command, Model, models};
use projector_tools::import::import;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Column {
    Name,
    Start,
    Crc,
    Id,
    Code,
    Comment,
}

#[derive(Debug)]
struct Layout {
    columns: Vec<Column>,
    between_cells: &'static str,
    between_rows: &'static str,
    merges_constants: bool,
    has_names_on_own_line: bool,
    wraps_names: bool,
}

impl Layout {
    fn random(rng: &mut Rng) -> Self {
        use Column::*;
        let mut columns = vec![Name, Start, Crc, Id, Code, Comment];
        if rng.bool() {
            columns.retain(|column| !matches!(column, Start | Id) && (*column != Comment || rng.bool()));
            rng.shuffle(&mut columns);
        }
        Self {
            columns,
            between_cells: rng.choice([" ", "\t", " | ", ";", "\n"]).unwrap(),
            between_rows: rng.choice(["\n", "\n", "\n\n", " "]).unwrap(),
            merges_constants: rng.bool(),
            has_names_on_own_line: rng.u8(..4) == 0,
            wraps_names: rng.u8(..4) == 0,
        }
    }

    fn row(&self, model: &Model, command: &Command, is_first: bool, rng: &mut Rng) -> String {
        let cell = |column: &Column| match column {
            Column::Start | Column::Id if self.merges_constants && !is_first => None,
            Column::Start => {
                Some(["0xefbe", "0x10", &format!("{:#06x}", 5 + command.value_len())].join(self.between_cells))
            }
            Column::Id => Some(["0x1111", &format!("{:#06x}", 1 + command.value_len())].join(self.between_cells)),
            Column::Crc => Some(format!("{:#06x}", command.listed_crc())),
            Column::Code => Some(format!("{:#04x}", command.code())),
            Column::Comment => Some(comment(model, command)),
            Column::Name => {
                let wrapped = command.label().rsplit_once(' ').filter(|_| self.wraps_names && rng.bool());
                let name = wrapped.map_or(command.label().into(), |(first, last)| format!("{first}\n{last}"));
                Some(if self.has_names_on_own_line { format!("\n{name}\n") } else { name })
            }
        };
        self.columns.iter().filter_map(cell).collect::<Vec<_>>().join(self.between_cells)
    }
}

fn comment(model: &Model, command: &Command) -> String {
    let Some(setting) = model.read_by(command).or(model.written_by(command)) else { return String::new() };
    let choices =
        setting.choices().iter().filter_map(|choice| Some(format!("{:#04x}: {}", choice.byte()?, choice.name())));
    match setting.range() {
        Some(range) => format!("Range ({:#04x}~{:#04x})", *range.start() as u8, *range.end() as u8),
        None => choices.collect::<Vec<_>>().join(" "),
    }
}

#[test]
fn every_row_is_imported_under_its_own_name_or_is_named() {
    let tables: Vec<_> = models::all().filter(|model| model.assumed_commands() == 0).collect();
    let seeds = std::env::var("LAYOUT_SEEDS").map_or(300, |seeds| seeds.parse().unwrap());
    let (mut all_rows, mut named_rows) = (0, 0);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let (model, layout) = (*rng.choice(&tables).unwrap(), Layout::random(rng));
        let first = rng.usize(..model.commands().len() - 8);
        let rows = &model.commands()[first..rng.usize(first + 8..=model.commands().len().min(first + 40))];
        let lines: Vec<_> = rows.iter().enumerate().map(|(at, row)| layout.row(model, row, at == 0, rng)).collect();
        let text = lines.join(layout.between_rows);
        // Half of the time the importer has never seen this table, nor most of its names.
        let siblings: Vec<_> = if rng.bool() { models::all().collect() } else { vec![models::find("2400mp").unwrap()] };
        let context = format!("seed {seed}, {} siblings, {layout:?}\n{text}", siblings.len());
        let imported =
            import(text.as_bytes(), "x", None, &siblings).unwrap_or_else(|error| panic!("{error}: {context}"));
        let result = projector_codegen::load("x.yaml", imported.yaml.as_bytes(), &[]).model.unwrap();
        for row in rows {
            let label = result.command_by_code(row.code()).map(Command::label);
            let is_named = imported.unread.iter().any(|(_, problem)| problem.contains(&format!("{:#04x}", row.code())));
            assert!(label == Some(row.label()) || is_named, "{} is {label:?}: {context}", row.label());
            (all_rows, named_rows) = (all_rows + 1, named_rows + usize::from(is_named));
        }
    }
    println!("{named_rows} of {all_rows} rows were named as uncertain");
    assert!(named_rows * 10 < all_rows, "complaining of every row would keep the rule too");
}

//! `itype generate`.

use std::io::Write;
use std::ops::RangeInclusive;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itype_exercises::generate::{Kind, Need, Refinements, Request, Strategy, Unmet, generate_with};
use itype_syntax::SystemName;

use crate::failure::{Exit, Failure};
use crate::output::Output;

/// Write new exercises with checked solutions
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype generate --seed 1 --output master.itype
  itype generate --seed 1 --count 5 --size 8..12 --unique --needs intersection
  itype generate --seed 1 --kind subtype --system fsub
  itype generate --seed 1 --kind reduce --strategy value --size 4")]
pub(crate) struct Generate {
    /// The same seed and flags give the same file
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// What the exercises ask [default: inhabit]
    #[arg(long, value_parser = one_of(&Kind::ALL, Kind::as_str))]
    kind: Option<Kind>,
    /// Their system [default: intersection; rank2 for infer; fsub for join and annotate; simple for principal, unify and countermodel]
    #[arg(long, value_parser = one_of(&SystemName::ALL, SystemName::as_str))]
    system: Option<SystemName>,
    /// How many
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The exact rank of each type
    #[arg(long, value_name = "N")]
    rank: Option<u32>,
    /// The nodes in each smallest solution, the links of a chain, or the lines of a derivation
    #[arg(long, value_name = "N|N..M", value_parser = sizes)]
    size: Option<RangeInclusive<usize>>,
    /// The share, from 0 to 1, whose answer is `empty`, `no`, `none` or `untypable` [default: 0; 0.5 for subtype]
    #[arg(long, value_name = "SHARE")]
    empty: Option<f64>,
    /// Only goals with a unique inhabitant
    #[arg(long)]
    unique: bool,
    /// Only exercises that can't be solved without this
    #[arg(long, value_parser = one_of(&Need::ALL, Need::as_str))]
    needs: Option<Need>,
    /// Goals in F<: and Fω use bounds, type application and operators; terms use `let` and numbers
    #[arg(long)]
    rich: bool,
    /// The strategy of `reduce` exercises [default: normal]
    #[arg(long, value_parser = one_of(&Strategy::ALL, Strategy::name))]
    strategy: Option<Strategy>,
    #[command(flatten)]
    output: Output,
}

impl Generate {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        let Self { seed, kind, system, count, rank, size, empty, unique, needs, output, .. } = self;
        let mut refinements = Refinements::default();
        (refinements.rich, refinements.strategy) = (self.rich, self.strategy);
        let kind = kind.unwrap_or(Kind::Inhabit);
        let system = system.unwrap_or(kind.systems()[0]);
        let request = Request { seed, system, kind, count, rank, size, empty, unique, needs };
        let unmet = |unmet: Unmet| Failure::Usage(format!("this request can't be met: {unmet}"));
        output.write(generate_with(&request, &refinements).map_err(unmet)?.as_bytes(), out)?;
        Ok(Exit::Clean)
    }
}

fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let named =
        move |word: String| all.iter().copied().find(|&it| name(it) == word).ok_or("unknown");
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(named)
}

fn sizes(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let number =
        |digits: &str| digits.parse().map_err(|_| "write a number, or a range such as 8..12");
    Ok(number(least)?..=number(most)?)
}

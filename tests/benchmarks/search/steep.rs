//! Families that defeat a search from the goal alone, and all families beside a released build.

use std::path::Path;

use itype_testkit::families::STEEP_FAMILIES;

use super::{LIFTED, LIMIT, SIZES, slowest_by};
use crate::harness::{ITYPE, released, row, table, time};

/// Each at the default budget, and at a larger size with the budget lifted.
pub(crate) fn run() {
    table(&["family", "size", "released", "itype", "size", "released", "itype", "memory"]);
    for ((family, _), small, large) in STEEP_FAMILIES {
        let default = |binary: &Path| {
            slowest_by(binary, family, small, &[]).map_or("gives up".into(), |run| run.to_string())
        };
        let lifted = |binary: &Path| slowest_by(binary, family, large, LIFTED);
        let own = lifted(ITYPE.as_ref());
        row(&[
            &family,
            &small,
            &released().map(|binary| default(&binary)).unwrap_or_default(),
            &default(ITYPE.as_ref()),
            &large,
            &released().map(|binary| time(lifted(&binary).as_ref(), LIMIT)).unwrap_or_default(),
            &time(own.as_ref(), LIMIT),
            &own.map(|run| run.memory()).unwrap_or_default(),
        ]);
    }
}

/// The other families at their hard sizes, to see that none has become slower.
pub(crate) fn beside_released() {
    let Some(binary) = released() else { return println!("ITYPE_RELEASED names no build") };
    table(&["family", "size", "released", "itype", "ratio"]);
    for (family, _, hard, _) in SIZES {
        let [old, new] = [&binary, Path::new(ITYPE)].map(|it| slowest_by(it, family, hard, LIFTED));
        let ratio =
            old.as_ref().zip(new.as_ref()).map(|(old, new)| new.time.div_duration_f64(old.time));
        let ratio = ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default();
        row(&[&family, &hard, &time(old.as_ref(), LIMIT), &time(new.as_ref(), LIMIT), &ratio]);
    }
}

//! New exercises from a seed. Candidates are drawn at random, and the analysis decides which of
//! them meet the request, so no property of an exercise rests on how it was drawn.

mod ask;
mod draw;
mod filter;
mod formulas;
mod goals;
mod inhabited_types;
mod request;
mod shape;
mod terms;
mod validate;

use std::collections::HashSet;

use itype_syntax::format;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng as Random;

use ask::Analysis;
pub use itype_analysis::Strategy;
pub use request::{Kind, Need, Refinements, Request, Unmet};

/// So many candidates in a row may fail before the request is given up.
const MAX_TRIES: usize = 4000;

/// A master file with the exercises and their solutions. The same request gives the same file.
pub fn generate(request: &Request) -> Result<String, Unmet> {
    generate_with(request, &Refinements::default())
}

/// Like [`generate`], with further wishes.
pub fn generate_with(request: &Request, refinements: &Refinements) -> Result<String, Unmet> {
    request.validate(refinements)?;
    let analysis = Analysis::new(request, refinements);
    let mut random = Random::seed_from_u64(request.seed);
    let negatives = (request.negative_share() * request.count as f64).round() as usize;
    let mut are_negative: Vec<bool> = (0..request.count).map(|at| at < negatives).collect();
    are_negative.shuffle(&mut random);

    let mut text = format!("--- # Exercises from seed {}\n{}", request.seed, analysis.preamble());
    let mut seen = HashSet::new();
    for (found, is_negative) in are_negative.into_iter().enumerate() {
        let exercise = (0..MAX_TRIES).find_map(|_| {
            let candidate = draw::candidate(analysis, is_negative, &mut random)?;
            let fingerprint = candidate.fingerprint();
            if seen.contains(&fingerprint) {
                return None;
            }
            let answer = filter::solution(analysis, &candidate, is_negative)?;
            seen.insert(fingerprint);
            Some(format!("{} = {answer}", candidate.statement()))
        });
        let exercise = exercise.ok_or(Unmet::TooFew { found, wanted: request.count })?;
        text += &format!("\n@exercise {}_{}\n{exercise}\n", request.kind.as_str(), found + 1);
    }
    Ok(format(&text, None))
}

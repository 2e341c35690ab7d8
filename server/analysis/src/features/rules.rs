//! The rules that a line of a derivation may cite, for hover and completion.

use itype_syntax::Span;

use super::cursor::HOVER_STEPS;
use crate::scope::Scope;
use crate::systems::derivation::written_lines;
use crate::{Block, Control, Document};

impl Document {
    /// The name of each rule of the system of `scope`, and what it says. The item at hand need not be whole.
    pub(super) fn rules_in(&self, scope: &Scope) -> Vec<(&'static str, &'static str)> {
        let any_question = "goal Top".to_owned();
        let rules = self.with_trial(scope, any_question, HOVER_STEPS, &Control::default(), |cx| {
            Some(cx.system().derivations(cx)?.rule_texts())
        });
        rules.ok().flatten().unwrap_or_default()
    }

    /// What the rule says whose name is `token`, if it is one.
    pub(super) fn hover_rule(&self, item: usize, token: Span) -> Option<Vec<Block>> {
        let mut cited = written_lines(&self.items()[item]).iter().flat_map(|line| &line.rule);
        let written = cited.find(|rule| rule.span == token)?;
        let mut rules = self.rules_in(&self.node(item).scope).into_iter();
        let (name, text) = rules.find(|(name, _)| name.eq_ignore_ascii_case(&written.text))?;
        Some(vec![Block::Text(format!("The rule `{name}` concludes {text}."))])
    }
}

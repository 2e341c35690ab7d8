//! Completes the field after the dot of `M.field`.

use itype_syntax::Span;
use itype_syntax::ast::Part;

use super::cursor::{HOVER_STEPS, focus};
use super::typing::OpenConstructs;
use super::{Completion, CompletionKind};
use crate::language::Construct;
use crate::{Assist, Control, Document, Edit};

impl Document {
    /// The fields of the record before the dot, if `offset` is in the name after one that projects.
    pub fn field_completions(&self, offset: u32, control: &Control) -> Option<Vec<Completion>> {
        let word = Span::new(self.word_start(offset), offset as usize);
        let item = self.item_at(word.start)?;
        let tokens = self.tokens_from_keyword(item);
        let tokens = &tokens[..tokens.partition_point(|token| token.span.start < word.start)];
        let (dot, record) = tokens.split_last().filter(|(dot, _)| dot.span.end == word.start)?;
        let is_projection = OpenConstructs::after(self.text(), tokens).ends_in_projection;
        (is_projection && self.node(item).scope.language().constructs.contains(&Construct::Record))
            .then_some(())?;
        let fields = || {
            // A `#check` has no type yet.
            let mut endings = ["", " : Top"].into_iter();
            let draft = endings.find_map(|it| self.closed(item, record, it, dot.span.start))?;
            let end = record.last()?.span.moved(tokens[0].span.start, 0);
            let answer = self.with_trial(
                &self.node(item).scope,
                draft.source.text,
                HOVER_STEPS,
                control,
                |cx| {
                    let mut focus = focus(cx.item, end);
                    let last = focus.path.iter().rposition(|part| matches!(part, Part::Term(_)))?;
                    focus.path.truncate(last + 1);
                    focus.token = focus.path[last].span();
                    cx.system().fields(cx, &focus).ok()
                },
            );
            answer.ok().flatten().filter(|_| self.assist(item) > Assist::None)
        };
        let complete = |(label, ty): (String, String)| Completion {
            edit: Edit::new(word, &label),
            label,
            kind: CompletionKind::Variable,
            detail: Some(ty),
            snippet: None,
        };
        Some(fields().into_iter().flatten().map(complete).collect())
    }
}

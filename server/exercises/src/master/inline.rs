//! Puts the declarations of each imported file in place of its `import`.

use std::collections::HashSet;

use itype_analysis::{
    Cache, Code, Diagnostic, Document, Edit, Namespace, Options, SymbolKind, Target,
};
use itype_syntax::Lines;
use itype_syntax::ast::{Declaration, Item, ItemForm};

use super::{check, error, fully_assisted};
use crate::standalone_document;

/// What may be imported twice, but not written twice.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Given {
    File(usize),
    Atom(String),
}

struct Inliner<'a> {
    document: &'a Document,
    given: HashSet<Given>,
}

/// The edits that replace the imports of a document with no errors.
pub(super) fn imports(document: &Document) -> Vec<Edit> {
    let mut inliner = Inliner { document, given: HashSet::new() };
    let mut outer = Vec::new();
    let mut edits = Vec::new();
    for (number, item) in document.items().iter().enumerate() {
        match item.form {
            ItemForm::Section(_) => outer.push(inliner.given.clone()),
            ItemForm::End => inliner.given = outer.pop().unwrap_or_default(),
            ItemForm::System(_) => inliner.given.clear(),
            ItemForm::Import(_) => {
                let mut lines = Vec::new();
                inliner.item(0, number, number, &mut lines);
                let before = &document.text()[..item.span.start as usize];
                let margin = &before[before.trim_end_matches([' ', '\t']).len()..];
                let separator = Lines::ending_of(document.text()).to_owned() + margin;
                edits.push(Edit::new(item.span, lines.join(&separator)));
            }
            _ => drop(inliner.new_atoms(0, number)),
        }
    }
    edits
}

impl Inliner<'_> {
    /// Adds the lines that stand for an item, in place of the document's own item numbered `here`.
    fn item(&mut self, file: usize, number: usize, here: usize, lines: &mut Vec<String>) {
        let document = self.document;
        if let Some(imported) = document.imported(file, number) {
            if self.given.insert(Given::File(imported)) {
                let items = &document.sources()[imported].tree.items;
                top_level(items).for_each(|number| self.item(imported, number, here, lines));
            }
            return;
        }
        let source = &document.sources()[file];
        let item = &source.tree.items[number];
        let ItemForm::Declaration(declaration) = &item.form else { return };
        let atoms = self.new_atoms(file, number);
        let text = match declaration {
            Declaration::Atom { above, kind: None, .. } if above.is_empty() => match atoms[..] {
                [] => return,
                _ => format!("atom {}", atoms.join(", ")),
            },
            // An exercise of an imported file is a mere definition here.
            _ => item.text_alone(&source.text).into_owned(),
        };
        let mut options = laxer(document.setting(file, number).1, document.setting(0, here).1);
        let names =
            |file, item| if document.splits_names(file, item) { "letters" } else { "words" };
        if names(file, number) != names(0, here) {
            options.push(("names", names(file, number).to_owned(), names(0, here).to_owned()));
        }
        if document.has_combinators(file, number) && !document.has_combinators(0, here) {
            options.push(("combinators", "on".to_owned(), "off".to_owned()));
        }
        lines.extend(options.iter().map(|(name, there, _)| format!("option {name} = {there}")));
        let prose = source.tree.documentation(&source.text, number).unwrap_or_default();
        lines.extend(prose.lines().map(|line| format!("--- {line}")));
        lines.extend(text.lines().map(str::to_owned));
        lines.extend(options.iter().map(|(name, _, here)| format!("option {name} = {here}")));
    }

    /// The atoms that an item declares and that were not given before. From now on they are.
    fn new_atoms(&mut self, file: usize, number: usize) -> Vec<String> {
        let declared = self.document.names(file, number).into_iter().filter_map(|reference| {
            let Target::Symbol(symbol) = reference.target else { return None };
            (self.document.symbol(symbol).kind == SymbolKind::Atom)
                .then(|| reference.name.to_string())
        });
        declared.filter(|name| self.given.insert(Given::Atom(name.clone()))).collect()
    }
}

/// The numbers of the items that are in no section.
fn top_level(items: &[Item]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..items.len()).filter(move |&number| {
        match items[number].form {
            ItemForm::Section(_) => depth += 1,
            ItemForm::End => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

/// The options that allow more `there` than `here`, each with a value for both places.
fn laxer(there: Options, here: Options) -> Vec<(&'static str, String, String)> {
    let rank = here.rank.filter(|&limit| limit < there.rank.unwrap_or(2));
    let rank = rank.map(|limit| ("rank", "any".to_owned(), limit.to_string()));
    let bot = (there.bot && !here.bot).then(|| ("bot", "on".to_owned(), "off".to_owned()));
    rank.into_iter().chain(bot).collect()
}

/// What goes wrong when `document` is written as the one file `solved`, if it has imports.
pub(super) fn fault(document: &Document, solved: &str, cache: &Cache) -> Option<Diagnostic> {
    let import = document.items().iter().find(|item| matches!(item.form, ItemForm::Import(_)))?;
    let whole = standalone_document(fully_assisted(solved));
    check(&whole, cache);
    let first_error = whole.diagnostics().into_iter().find(Diagnostic::is_error);
    let why = captured_atom(document).or(first_error.map(|error| error.message))?;
    let message = format!("the imported declarations can't be written into this file: {why}");
    Some(error(Code::Import, import.span, &message, "rename what clashes, or copy them here"))
}

/// An undeclared atom of an imported file that an alias elsewhere would take over.
fn captured_atom(document: &Document) -> Option<String> {
    let (mut aliases, mut atoms) = (HashSet::new(), Vec::new());
    for (file, source) in document.sources().iter().enumerate() {
        for (number, item) in source.tree.items.iter().enumerate() {
            let ItemForm::Declaration(declaration) = &item.form else { continue };
            if let Declaration::Alias { name, .. } = declaration {
                aliases.insert(&name.text);
            }
            atoms.extend(document.names(file, number).into_iter().filter(|reference| {
                file > 0
                    && reference.namespace == Namespace::Type
                    && reference.target == Target::Free
            }));
        }
    }
    let atom = atoms.iter().find(|atom| aliases.contains(&atom.name))?;
    Some(format!("`{}` is an atom in one place and an alias in another", atom.name))
}

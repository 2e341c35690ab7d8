//! A figure in LaTeX and in HTML.

use itype_calculi::Derivation;

use super::contexts::Definition;
use super::flags::{Line, citation};
use super::{Figure, View};
use crate::render::{html, html_math, html_text, latex, latex_math, latex_text};

/// No more poles than this are drawn, so that a statement keeps most of the line.
const MAX_POLES: usize = 16;

/// `\flagrow{number}{poles}{body}{reason}`, which needs no package. The body takes what is left of the line.
/// A statement that is too long for that breaks between its `\sides`, before the `:` or `<:`.
const LATEX_ROW: &str = r"\small\setlength{\parskip}{0pt}\setlength{\fboxsep}{2pt}%
\def\pole{\vrule width .4pt\hspace{.7em}}%
\def\flagrow#1#2#3#4{\setbox0\hbox{#2}\dimen0=\dimexpr\linewidth-\wd0-11.5em\relax
  \noindent\hbox to\linewidth{\makebox[2.8em][l]{#1}#2\parbox[t]{\dimen0}{\raggedright\strut#3\strut}\hfil
  \parbox[t]{8em}{\raggedright\footnotesize#4}}\par\nointerlineskip\allowbreak}%
\def\flag#1{\sbox2{#1}\fbox{\ifdim\wd2>\dimexpr\linewidth-6pt\relax
  \parbox[t]{\dimexpr\linewidth-6pt\relax}{\raggedright#1}\else#1\fi}}%
\def\sides#1#2{\sbox2{#1\ #2}\hangindent=2em
  \ifdim\wd2>\linewidth#1\par\hangindent=2em\hspace*{1em}#2\else#1\ #2\fi}%
";

enum Layout {
    Tree(Derivation, Vec<Definition>),
    Flags(Vec<Line>),
}

impl Figure<'_> {
    fn layout(&self, view: View, fits: fn(&Derivation) -> bool) -> Layout {
        match (view != View::Flags).then(|| self.tree()) {
            Some((tree, names)) if view == View::Tree || fits(&tree) => Layout::Tree(tree, names),
            _ => Layout::Flags(self.lines()),
        }
    }

    /// The figure as LaTeX. A tree needs what [`latex`](crate::render::latex()) does.
    pub fn latex(&self, view: View) -> String {
        self.latex_worded(view, "where", latex_text)
    }

    /// As [`latex`](Self::latex), in other words, which are given as LaTeX. The named contexts follow
    /// `lead`, and `omission` rewrites the sentence on what is left out, perhaps to nothing.
    pub fn latex_worded(
        &self,
        view: View,
        lead: &str,
        omission: impl Fn(&str) -> String,
    ) -> String {
        if view == View::Full {
            return latex(self.derivation);
        }
        let math = |source: &str| format!("${}$", latex_math(source));
        let remark = |text: String| format!("{{\\raggedright\\small\\noindent {text}\\par}}\n");
        let body = match self.layout(view, latex::fits) {
            Layout::Tree(tree, names) => {
                latex(&tree) + &legend(lead, &names, math).map(remark).unwrap_or_default()
            }
            Layout::Flags(lines) => {
                // An empty formula would be `$$`, which starts a display.
                let side =
                    |side: &str| if side.is_empty() { String::new() } else { latex::formula(side) };
                let poles = |depth: usize| "\\pole".repeat(depth.min(MAX_POLES));
                let row = |line: &Line| match line {
                    Line::Flag { depth, flag } => {
                        let (poles, flag) = (poles(*depth), latex::formula(flag));
                        format!("\\flagrow{{}}{{{poles}}}{{\\flag{{{flag}}}}}{{}}\\nopagebreak\n")
                    }
                    Line::Step { depth, number, sides, rule, cites, .. } => format!(
                        "\\flagrow{{({number})}}{{{}}}{{\\sides{{{}}}{{{}}}}}{{{} {}}}\n",
                        poles(*depth),
                        side(&sides[0]),
                        side(&sides[1]),
                        latex::label(rule),
                        citation(cites)
                    ),
                };
                let rows: String = lines.iter().map(row).collect();
                format!("\\par\\medskip\\begingroup{LATEX_ROW}{rows}\\endgroup\\medskip\n")
            }
        };
        let omitted = self.omission().map(|words| omission(&words));
        body + &omitted.filter(|words| !words.is_empty()).map(remark).unwrap_or_default()
    }

    /// The figure as elements, which the styles of [`html_document`](crate::render::html_document) lay out.
    pub fn html(&self, view: View) -> String {
        self.html_worded(view, "where", html_text)
    }

    /// As [`html`](Self::html), with words as for [`latex_worded`](Self::latex_worded), in HTML.
    pub fn html_worded(&self, view: View, lead: &str, omission: impl Fn(&str) -> String) -> String {
        if view == View::Full {
            return html(self.derivation);
        }
        let remark = |text: String| format!("<p class=\"legend\">{text}</p>\n");
        let body = match self.layout(view, html::fits) {
            Layout::Tree(tree, names) => {
                html(&tree) + &legend(lead, &names, html_math).map(remark).unwrap_or_default()
            }
            Layout::Flags(lines) => {
                let row = |line: &Line| {
                    let (depth, number, body, reason) = match line {
                        Line::Flag { depth, flag } => {
                            let flag = format!("<span class=\"flag\">{}</span>", html_math(flag));
                            (depth, String::new(), flag, String::new())
                        }
                        Line::Step { depth, number, sides, rule, cites, .. } => {
                            let reason = format!("{} {}", html::label(rule), citation(cites));
                            // A side moves to the next line whole, if it can.
                            let side = |side: &String| {
                                format!(
                                    "<span style=\"display:inline-block\">{}</span>",
                                    html_math(side)
                                )
                            };
                            (
                                depth,
                                format!("({number})"),
                                sides.each_ref().map(side).join(" "),
                                reason,
                            )
                        }
                    };
                    let poles = "<i></i>".repeat(MAX_POLES.min(*depth));
                    format!(
                        "<div><span class=\"number\">{number}</span>{poles}<div>{body}</div>\
                         <span class=\"reason\">{reason}</span></div>\n"
                    )
                };
                format!(
                    "<div class=\"flags\">\n{}</div>\n",
                    lines.iter().map(row).collect::<String>()
                )
            }
        };
        let omitted = self.omission().map(|words| omission(&words));
        body + &omitted.filter(|words| !words.is_empty()).map(remark).unwrap_or_default()
    }
}

/// "where Γ₁ = …; Γ₂ = …", if any context has a name.
fn legend(lead: &str, names: &[Definition], math: impl Fn(&str) -> String) -> Option<String> {
    let equation = |it: &Definition| math(&format!("{} = {}", it.name, it.entries));
    let equations: Vec<String> = names.iter().map(equation).collect();
    (!names.is_empty()).then(|| format!("{lead} {}.", equations.join(";\n")))
}

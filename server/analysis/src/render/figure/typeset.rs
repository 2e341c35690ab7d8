//! A figure in LaTeX and in HTML.

use itype_calculi::Derivation;

use super::contexts::Definition;
use super::flags::{Line, citation};
use super::{Figure, View};
use crate::render::{html, html_math, html_text, latex, latex_math, latex_text};

/// No more poles than this are drawn, so that a statement keeps most of the line.
const MAX_POLES: usize = 16;

/// `\flagrow{number}{poles}{body}{reason}`, which needs no package. The body takes what is left of the line.
const LATEX_ROW: &str = r"\small\setlength{\parskip}{0pt}\setlength{\fboxsep}{2pt}%
\def\pole{\vrule width .4pt\hspace{.7em}}%
\def\flagrow#1#2#3#4{\setbox0\hbox{#2}\dimen0=\dimexpr\linewidth-\wd0-11.5em\relax
  \noindent\hbox to\linewidth{\makebox[2.8em][l]{#1}#2\parbox[t]{\dimen0}{\raggedright\strut#3\strut}\hfil
  \parbox[t]{8em}{\raggedright\footnotesize#4}}\par\nointerlineskip\allowbreak}%
\def\flag#1{\sbox2{#1}\fbox{\ifdim\wd2>\dimexpr\linewidth-6pt\relax
  \parbox[t]{\dimexpr\linewidth-6pt\relax}{\raggedright#1}\else#1\fi}}%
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
        if view == View::Full {
            return latex(self.derivation);
        }
        let math = |source: &str| format!("${}$", latex_math(source));
        let remark = |text: String| format!("{{\\raggedright\\small\\noindent {text}\\par}}\n");
        let body = match self.layout(view, latex::fits) {
            Layout::Tree(tree, names) => {
                latex(&tree) + &legend(&names, math).map(remark).unwrap_or_default()
            }
            Layout::Flags(lines) => {
                let poles = |depth: usize| "\\pole".repeat(depth.min(MAX_POLES));
                let row = |line: &Line| match line {
                    Line::Flag { depth, flag } => {
                        let (poles, flag) = (poles(*depth), latex::formula(flag));
                        format!("\\flagrow{{}}{{{poles}}}{{\\flag{{{flag}}}}}{{}}\\nopagebreak\n")
                    }
                    Line::Step { depth, number, sides, rule, cites, .. } => format!(
                        "\\flagrow{{({number})}}{{{}}}{{{}}}{{{} {}}}\n",
                        poles(*depth),
                        latex::formula(&sides.join(" ")),
                        latex::label(rule),
                        citation(cites)
                    ),
                };
                let rows: String = lines.iter().map(row).collect();
                format!("\\par\\medskip\\begingroup{LATEX_ROW}{rows}\\endgroup\\medskip\n")
            }
        };
        body + &self.omission().map(|words| remark(latex_text(&words))).unwrap_or_default()
    }

    /// The figure as elements, which the styles of [`html_document`](crate::render::html_document) lay out.
    pub fn html(&self, view: View) -> String {
        if view == View::Full {
            return html(self.derivation);
        }
        let remark = |text: String| format!("<p class=\"legend\">{text}</p>\n");
        let body = match self.layout(view, html::fits) {
            Layout::Tree(tree, names) => {
                html(&tree) + &legend(&names, html_math).map(remark).unwrap_or_default()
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
                            (depth, format!("({number})"), html_math(&sides.join(" ")), reason)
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
        body + &self.omission().map(|words| remark(html_text(&words))).unwrap_or_default()
    }
}

/// "where Γ₁ = …; Γ₂ = …", if any context has a name.
fn legend(names: &[Definition], math: impl Fn(&str) -> String) -> Option<String> {
    let equation = |it: &Definition| math(&format!("{} = {}", it.name, it.entries));
    let equations: Vec<String> = names.iter().map(equation).collect();
    (!names.is_empty()).then(|| format!("where {}.", equations.join(";\n")))
}

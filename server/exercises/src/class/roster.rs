//! The list of a class, as a spreadsheet, Moodle or Canvas saves it.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::columns::{self, Role, is_address, is_heading, is_number};
use super::directory::{Directory, folded};
use crate::Student;

/// The headings are looked for in so many rows, since a title may come first.
const MAX_TITLE_ROWS: usize = 20;

/// The students of a class.
#[derive(Debug)]
pub struct Roster {
    people: Vec<Person>,
    pub(super) header: Vec<String>,
    pub(super) roles: Vec<Option<Role>>,
    /// The row of a Canvas gradebook that has each assignment's maximum.
    pub(super) points_possible: Vec<String>,
    pub(super) directory: Directory,
}

/// A student on a roster.
#[derive(Debug)]
pub struct Person {
    id: Student,
    name: String,
    /// Their row, with a cell for each column.
    pub(super) cells: Vec<String>,
}

/// Why a text is no roster.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RosterError {
    /// It has no rows, or only headings.
    #[error("it lists no students")]
    Empty,
    /// It is a workbook or another binary file.
    #[error("it is not text; save it from the spreadsheet as CSV")]
    Binary,
    /// The column that was asked for, and those that there are.
    #[error("it has no column `{0}`; its headings are: {1}")]
    NoSuchColumn(String, String),
    /// The row on this line has nothing in the column of IDs.
    #[error("line {0} has no ID")]
    NoId(u64),
    /// The row on this line doesn't fit the headings.
    #[error("line {0} doesn't fit the headings; is a quotation mark missing?")]
    Misshapen(u64),
    /// Two lines, and the ID that they share.
    #[error(
        "lines {0} and {1} are both `{2}`; each student needs an ID or an address of their own"
    )]
    SharedId(u64, u64, String),
}

impl Person {
    /// The ID that their variant is made from.
    pub fn id(&self) -> &Student {
        &self.id
    }

    /// Their name, which is empty if the roster has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Their name and ID, for a report.
    pub fn label(&self) -> String {
        match self.id.as_str() {
            id if self.name.is_empty() || self.name == id => id.to_owned(),
            id => format!("{} ({id})", self.name),
        }
    }
}

/// The cells of a row, and the line that it starts on.
type Record = (u64, Vec<String>);

impl Roster {
    /// Reads CSV with commas, semicolons or tabs. A student's ID is in the column with the heading
    /// `id_column`, or else is the first that they have of an ID, a login, an address and a name.
    pub fn parse(text: &str, id_column: Option<&str>) -> Result<Self, RosterError> {
        if text.contains('\0') {
            return Err(RosterError::Binary);
        }
        let tables = [b',', b';', b'\t'].map(|delimiter| Table::read(text, delimiter));
        let Table { header, mut records, .. } =
            tables.into_iter().max_by_key(Table::fit).ok_or(RosterError::Empty)?;
        let is_maximum = |(_, cells): &mut Record| is_heading(&cells[0], "Points Possible");
        let points_possible = records.extract_if(.., is_maximum).last().unwrap_or_default().1;
        let rows: Vec<&[String]> = records.iter().map(|(_, cells)| &cells[..]).collect();
        let mut roles = columns::roles(&header, &rows);
        let find = |wanted: &str| {
            let known = if header.is_empty() { "none".to_owned() } else { header.join(", ") };
            let at = header.iter().position(|cell| is_heading(cell, wanted));
            at.ok_or_else(|| RosterError::NoSuchColumn(wanted.to_owned(), known))
        };
        let id_column = id_column.map(find).transpose()?;
        if let Some(at) = id_column {
            roles[at].get_or_insert(Role::Id);
        }

        let directory = Directory::default();
        let mut roster = Self { people: Vec::new(), header, roles, points_possible, directory };
        let mut seen: HashMap<String, (u64, usize)> = HashMap::new();
        for (line, cells) in records {
            let Some(person) = roster.person(line, cells, id_column)? else { continue };
            match seen.get(&folded(person.id.as_str())) {
                // A student in two groups may be listed twice, but two may also share a name.
                Some(&(_, earlier)) if roster.is_repetition(&roster.people[earlier], &person) => {}
                Some(&(first, _)) => {
                    return Err(RosterError::SharedId(first, line, person.id.as_str().to_owned()));
                }
                None => {
                    seen.insert(folded(person.id.as_str()), (line, roster.people.len()));
                    roster.people.push(person);
                }
            }
        }
        roster.directory = Directory::of(&roster);
        if roster.people.is_empty() { Err(RosterError::Empty) } else { Ok(roster) }
    }

    /// The students, in the order of the file.
    pub fn people(&self) -> &[Person] {
        &self.people
    }

    /// Whether a row of headings was found. If not, the columns were told from their cells.
    pub fn has_headings(&self) -> bool {
        !self.header.is_empty()
    }

    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&it| it == Some(role))
    }

    pub(super) fn column_headed(&self, heading: &str) -> Option<usize> {
        self.header.iter().position(|cell| is_heading(cell, heading))
    }

    /// The column of Canvas's own user numbers, if this is its gradebook.
    pub(super) fn canvas_column(&self) -> Option<usize> {
        let starts_alike =
            ["Student", "LastName"].iter().any(|it| self.column_headed(it) == Some(0));
        self.column_headed("ID").filter(|_| starts_alike && self.column_headed("Section").is_some())
    }

    /// The cells that have one of `roles`, in the order of those. A `-` stands for nothing.
    pub(super) fn values<'a>(
        &'a self,
        cells: &'a [String],
        roles: &'a [Role],
    ) -> impl Iterator<Item = &'a str> {
        let of_role =
            move |&role| cells.iter().zip(&self.roles).filter(move |(_, it)| **it == Some(role));
        let values = roles.iter().flat_map(of_role).map(|(cell, _)| cell.as_str());
        values.filter(|cell| cell.contains(char::is_alphanumeric))
    }

    pub(super) fn value(&self, person: &Person, role: Role) -> String {
        self.values(&person.cells, &[role]).next().unwrap_or_default().to_owned()
    }

    fn is_repetition(&self, earlier: &Person, later: &Person) -> bool {
        let roles = [Role::Id, Role::Login, Role::Email, Role::Participant];
        let [first, second] =
            [earlier, later].map(|it| self.values(&it.cells, &roles).collect::<Vec<_>>());
        !first.is_empty() && first == second && earlier.name == later.name
    }

    /// The student in a row, if it names one.
    fn person(
        &self,
        line: u64,
        mut cells: Vec<String>,
        id_column: Option<usize>,
    ) -> Result<Option<Person>, RosterError> {
        let overflows =
            self.has_headings() && cells.iter().skip(self.header.len()).any(|it| !it.is_empty());
        cells.resize(self.roles.len(), String::new());
        let first = |roles: &[Role]| self.values(&cells, roles).next().map(str::to_owned);
        let parts = [Role::GivenName, Role::Patronymic, Role::FamilyName];
        let parts = self.values(&cells, &parts).collect::<Vec<_>>().join(" ");
        let name = first(&[Role::FullName]).unwrap_or(parts);
        if overflows || name.contains(['\r', '\n']) {
            return Err(RosterError::Misshapen(line));
        }
        let usual = (first(&[Role::Id, Role::Login, Role::Email]))
            .or_else(|| Some(name.clone()).filter(|name| !name.is_empty()))
            .or_else(|| first(&[Role::Participant]));
        let id = match (id_column.map(|at| &cells[at]), usual) {
            (_, None) => return Ok(None),
            (Some(id), _) if id.is_empty() => return Err(RosterError::NoId(line)),
            (id, Some(usual)) => id.cloned().unwrap_or(usual),
        };
        let id = id.parse().map_err(|_| RosterError::Misshapen(line))?;
        Ok(Some(Person { id, name, cells }))
    }
}

/// A text as it reads with one delimiter, without the rows above its headings.
struct Table {
    /// Empty if no heading is known.
    header: Vec<String>,
    records: Vec<Record>,
    /// The commonest number of cells in a row.
    width: usize,
}

impl Table {
    fn read(text: &str, delimiter: u8) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
        // With one kind of line ending, the reader's count of lines is right.
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let record = |record: csv::StringRecord| {
            let line = record.position().map_or(0, csv::Position::line);
            (line, record.iter().map(str::to_owned).collect())
        };
        // Text with rows of any length can't fail to be read.
        let records = builder.from_reader(text.as_bytes()).into_records().flatten().map(record);
        let is_filled = |(_, cells): &Record| cells.iter().any(|cell| !cell.is_empty());
        let mut records: Vec<Record> = records.filter(is_filled).collect();

        let mut widths = HashMap::new();
        records.iter().for_each(|(_, cells)| *widths.entry(cells.len()).or_insert(0) += 1);
        let width =
            widths.into_iter().max_by_key(|&(width, rows)| (rows, width)).map_or(0, |it| it.0);

        let top = &records[..records.len().min(MAX_TITLE_ROWS)];
        let counts = top.iter().map(|(_, cells)| columns::count_headings(cells)).enumerate();
        let best = counts.filter(|&(_, count)| count > 0).min_by_key(|&(_, count)| Reverse(count));
        let header = match best {
            Some((at, _)) => records.drain(..=at).next_back().unwrap_or_default().1,
            None => {
                records.drain(..unknown_heading_rows(&records, width));
                Vec::new()
            }
        };
        Self { header, records, width }
    }

    /// Larger for the delimiter that the file was saved with.
    fn fit(&self) -> (usize, bool, bool) {
        let is_even = self.header.is_empty() || self.header.len() >= self.width;
        (columns::count_headings(&self.header), is_even, self.width > 1)
    }
}

/// How many rows come before the students: narrow ones, and those that lack the address or the
/// number which every row after them has.
fn unknown_heading_rows(records: &[Record], width: usize) -> usize {
    let above = |test: fn(&str) -> bool| {
        let has_it = |(_, cells): &Record| cells.len() >= width && cells.iter().any(|it| test(it));
        let first = records.iter().position(has_it)?;
        let rest = &records[first..];
        (width > 1 && rest.len() >= first && rest.iter().all(has_it)).then_some(first)
    };
    let narrow = || records.iter().position(|(_, cells)| cells.len() >= width);
    above(is_address).or_else(|| above(is_number)).or_else(narrow).unwrap_or(0)
}

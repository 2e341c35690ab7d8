//! What the columns of a roster hold, told from their headings or else from their cells.

use super::directory::{squashed, without_accents};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Login,
    Email,
    FullName,
    GivenName,
    FamilyName,
    Patronymic,
    /// `Participant 123` in Moodle's grading worksheet. The number holds for one assignment.
    Participant,
    Grade,
    Feedback,
}

/// A heading that means the full name, unless it stands beside a family name alone.
const NAME: &str = "name";

/// Headings, which are compared without case, accents, spaces and punctuation.
#[rustfmt::skip]
const HEADINGS: &[(Role, &str)] = &[
    (Role::Id, "id, id number, identifier, student id, student number, student no, user id, \
        sis user id, sis id, sid, org defined id, matriculation number, matrikelnummer, id-nummer, \
        identifiant, identificador, идентификатор, индивидуальный номер, номер зачётки, \
        номер зачётной книжки, факултетен номер, фак. номер, фн, identyfikator, numer id, indeks, \
        nr indeksu, numer indeksu, nr albumu, numer albumu, αριθμός μητρώου, αμ, αναγνωριστικό"),
    (Role::Login, "login, login id, sis login id, username, user, netid, логин, \
        имя пользователя, потребителско име, nazwa użytkownika, όνομα χρήστη, anmeldename"),
    (Role::Email, "email, email address, mail, почта, эл. почта, электронная почта, \
        адрес электронной почты, имейл, имейл адрес, adres e-mail, e-mail-adresse"),
    (Role::FullName, "name, names, full name, student, students, student name, фио, полное имя, \
        студент, пълно име, имена, imię i nazwisko, nazwisko i imię, pełna nazwa, \
        ονοματεπώνυμο, πλήρες όνομα, vollständiger name, nom complet, nombre completo"),
    (Role::GivenName, "first name, first, given name, forename, имя, име, собствено име, imię, \
        imiona, όνομα, vorname, prénom, nombre"),
    (Role::FamilyName, "last name, last, surname, family name, фамилия, nazwisko, επώνυμο, \
        επίθετο, nachname, nom, nom de famille, apellido, apellidos"),
    (Role::Patronymic, "middle name, patronymic, отчество, презиме, drugie imię, πατρώνυμο"),
    (Role::Grade, "grade, оценка, ocena, βαθμός, bewertung, note, calificación"),
    (Role::Feedback, "feedback comments, отзыв в виде комментария, komentarz zwrotny"),
];

pub(super) fn is_heading(cell: &str, heading: &str) -> bool {
    without_accents(&squashed(cell)) == without_accents(&squashed(heading))
}

fn role_of(cell: &str) -> Option<Role> {
    let has_it = |headings: &str| headings.split(',').any(|heading| is_heading(cell, heading));
    HEADINGS.iter().find(|(_, headings)| has_it(headings)).map(|&(role, _)| role)
}

/// How many cells of `row` are headings that identify a student.
pub(super) fn count_headings(row: &[String]) -> usize {
    let identifies = |role: &Role| !matches!(role, Role::Grade | Role::Feedback);
    if row.iter().any(|cell| is_address(cell)) {
        return 0;
    }
    row.iter().filter_map(|cell| role_of(cell)).filter(identifies).count()
}

pub(super) fn is_address(cell: &str) -> bool {
    cell.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
        && !cell.contains([' ', ',', ';', '\t'])
}

/// One word with a digit in it, such as `s1234`.
pub(super) fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains([' ', '@'])
}

/// The number in `Participant 123`, in any language.
pub(super) fn participant_number(cell: &str) -> Option<&str> {
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_word = !word.is_empty() && word.trim_end().chars().all(char::is_alphabetic);
    Some(&cell[word.len()..]).filter(|number| is_word && !number.is_empty())
}

/// The role of each column. `header` is empty if no heading is known.
pub(super) fn roles(header: &[String], rows: &[&[String]]) -> Vec<Option<Role>> {
    let width = rows.iter().map(|row| row.len()).fold(header.len(), usize::max);
    let mut roles: Vec<_> = (0..width).map(|at| role_of(header.get(at)?)).collect();
    let cells = |at: usize| rows.iter().filter_map(move |row| row.get(at)).map(String::as_str);
    let all = |at: usize, test: &dyn Fn(&str) -> bool| {
        let mut filled = cells(at).filter(|cell| !cell.is_empty()).peekable();
        filled.peek().is_some() && filled.all(test)
    };
    let has = |roles: &[Option<Role>], role| roles.contains(&Some(role));

    if has(&roles, Role::FamilyName)
        && !has(&roles, Role::GivenName)
        && let Some(at) = header.iter().position(|cell| is_heading(cell, NAME))
    {
        roles[at] = Some(Role::GivenName);
    }
    // Some of Moodle's languages have no space before the number, and then `s123` looks alike.
    let is_as_wide_as_worksheet = width >= 8 && has(&roles, Role::Grade);
    let is_participant = |cell: &str| {
        participant_number(cell).is_some() && (cell.contains(' ') || is_as_wide_as_worksheet)
    };
    if roles.first() == Some(&Some(Role::Id)) && width > 1 && all(0, &is_participant) {
        roles[0] = Some(Role::Participant);
    }

    let free = |roles: &[Option<Role>], test: &dyn Fn(usize) -> bool| {
        (0..width).find(|&at| roles[at].is_none() && test(at))
    };
    if !has(&roles, Role::Email)
        && let Some(at) = free(&roles, &|at| all(at, &is_address))
    {
        roles[at] = Some(Role::Email);
    }
    if header.is_empty() {
        let counts_rows =
            |at| cells(at).zip(1..).all(|(it, n)| it.trim_end_matches('.').parse() == Ok(n));
        let differs = |at| cells(at).collect::<std::collections::HashSet<_>>().len() == rows.len();
        let is_id = |at| all(at, &is_number) && differs(at) && (width == 1 || !counts_rows(at));
        if let Some(at) = free(&roles, &is_id) {
            roles[at] = Some(Role::Id);
        }
        let is_name = |at| width == 1 || all(at, &|cell| !is_number(cell));
        if let Some(at) = free(&roles, &is_name) {
            let is_half = at + 1 < width
                && roles[at + 1].is_none()
                && is_name(at + 1)
                && !all(at, &|cell| cell.contains(' '));
            roles[at] = Some(if is_half { Role::GivenName } else { Role::FullName });
            if is_half {
                roles[at + 1] = Some(Role::FamilyName);
            }
        }
    }
    roles
}

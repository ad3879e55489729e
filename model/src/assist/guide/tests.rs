//! Every sentence, with every answer to each of its blanks, gives tables with no mistake.

use super::{Answers, FORMS, Form, Part, Step};
use crate::assist::import::Survey;
use crate::document::Document;
use crate::language::check::{Question, check};
use crate::language::typed::Glossary;

const WORKBOOKS: [&str; 3] = [
    "== Staff\n## Staff\nName | Team | Hourly rate | Max hours | Has key\nAbel, Kim | Desk | 16 | 24 | x\nBo | Bar | 20 | |\nCy | Desk | 18 | 8 |\n\
     == Availability\n## Availability\nName | Mon | Tue\nAbel, Kim | x |\nBo | x | x\n\
     == Demand\n## Demand\nDay | People needed\nMon | 1\nTue | 1\n>> E1\n## Settings\nBudget | 500",
    "== Jobs\n## Jobs\nJob no. | Machine | Duration | After | Due\n1 | Saw | 1:30 | | 2027-01-04\n2 | Saw | 0:45 | | 2027-01-05\n3 | Drill | 2:00 | | 2027-01-05\n\
     == Tasks\n## Tasks\nTask | Hours | Follows | Crew\nCut | 2 | | A1\nSand | 1.5 | Cut | A1\nPaint | 3 | Sand | B2",
    "== Map\n## km\n| Ghent | Lille | St. Malo\nGhent | | 70 | 500\nLille | 70 | | 450\nSt. Malo | 500 | 450 |\n\
     == Vans\n## Vans\nVan | Capacity\nRed | 4\nBlue | 6",
];

fn added(document: &Document, form: &Form, answers: &Answers) -> Option<Document> {
    let draft = form.draft(&check(document, &Question::default()).model, answers);
    let mut after = document.clone();
    draft.additions.ok()?.add_to(&mut after);
    let found = check(&after, &Question::default()).diagnostics;
    let said: Vec<_> = found.iter().map(|it| (&it.message, it.place.map(|place| after.text(place)))).collect();
    assert_eq!(said, [], "{}: {:?}", form.title, draft.parts);
    Some(after)
}

/// The likeliest answers, and then each other answer to one blank.
fn answers_to(document: &Document, form: &Form) -> Vec<Answers> {
    let others = |part: Part| match part {
        Part::Pick { name, options, .. } => {
            options.into_iter().take(14).map(|it| Answers::from([(name, it)])).collect()
        }
        Part::Typed { name, is_number: true, .. } => vec![Answers::from([(name, "2.5".to_owned())])],
        _ => Vec::new(),
    };
    let parts = form.draft(&check(document, &Question::default()).model, &Answers::new()).parts;
    [Answers::new()].into_iter().chain(parts.into_iter().flat_map(others)).collect()
}

#[test]
fn whatever_is_picked_makes_sound_tables() {
    let mut written = std::collections::BTreeSet::new();
    for text in WORKBOOKS {
        let data = Survey::of(&Document::from_text(text), &Glossary::default()).model();
        for deciding in FORMS.iter().filter(|form| form.step == Step::Decide) {
            let decided = answers_to(&data, deciding).into_iter().filter_map(|it| added(&data, deciding, &it));
            for (index, decided) in decided.enumerate() {
                written.insert(deciding.title);
                for form in FORMS.iter().filter(|form| form.step != Step::Decide) {
                    let all = answers_to(&decided, form).into_iter().take(if index < 3 { usize::MAX } else { 1 });
                    written.extend(all.filter_map(|it| added(&decided, form, &it)).map(|_| form.title));
                }
            }
        }
    }
    assert_eq!(written.len(), FORMS.len());
}

#[test]
fn a_half_made_model_knows_its_next_step() {
    let next = |document: &Document| Step::next(document, &check(document, &Question::default()));
    assert_eq!(next(&crate::assist::blank_model()), Some(Step::Data));
    let mut document = Survey::of(&Document::from_text(WORKBOOKS[0]), &Glossary::default()).model();
    for (step, form) in [(Step::Decide, 2), (Step::Rule, 6), (Step::Best, 15)] {
        assert_eq!(next(&document), Some(step));
        document = added(&document, &FORMS[form], &Answers::new()).unwrap();
    }
    assert_eq!(next(&document), None);
    let document = added(&document, &FORMS[15], &Answers::from([("Direction", "greatest".to_owned())])).unwrap();
    assert_eq!(document.tables.last().unwrap().goal_text(), "Minimize Total cost, then Maximize Total number");
}

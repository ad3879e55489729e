//! Ordinary sheets in many layouts, and what they become.

use super::{Layout, Role, Survey};
use crate::assist::apply_fix;
use crate::document::{Cell, Document, Place, Sheet, Table};
use crate::language::check::{Checked, Question, check};
use crate::language::typed::{Glossary, SymbolId};

/// Sheets start with `== Name`. Rows are lines, and cells are split at bars.
fn workbook(text: &str) -> Document {
    let mut document = Document::default();
    for sheet in text.split("== ").skip(1) {
        let (name, rows) = sheet.split_once('\n').unwrap();
        document
            .add_sheet(name, rows.lines().map(|row| row.split('|').map(|it| Cell::new(it.trim())).collect()).collect());
    }
    document.with_tables()
}

/// With its tables found again among its cells.
fn reopened_copy(document: &Document) -> Document {
    let sheet = |(index, own): (usize, &std::sync::Arc<Sheet>)| {
        let layout = document.layout(index);
        let cells = layout.cells.into_iter().map(|it| (it.address, it.cell.into_owned())).collect();
        Sheet { cells, merges: layout.merges, ..Sheet::named(&own.name) }
    };
    Document::of_sheets(document.sheets.iter().enumerate().map(sheet).collect()).with_tables()
}

fn survey(text: &str) -> Survey {
    Survey::of(&workbook(text), &Glossary::default())
}

fn checked(document: &Document) -> Checked {
    check(document, &Question::default())
}

fn facts(document: &Document) -> Vec<String> {
    let model = checked(document).model;
    let of = |symbol: SymbolId| {
        let (data, glossary) = (model.data[symbol.0].as_ref(), &model.glossary);
        data.expect("blank data is never left to the solver")
            .facts
            .iter()
            .map(move |it| format!("{} = {}", glossary.entry_name(symbol, it.entry), it.value))
    };
    model.glossary.symbol_ids().flat_map(of).collect()
}

fn messages(document: &Document) -> Vec<String> {
    checked(document).diagnostics.into_iter().map(|it| it.message).collect()
}

/// The model of one workbook's data, on the sheets of another.
fn moved(text: &str, later: &str) -> Document {
    let (model, mut later) = (survey(text).model(), workbook(later));
    let sheet = later.add_sheet("Model", Vec::new());
    let own = model.tables.iter().filter(|table| table.heads().is_none());
    (0..sheet).for_each(|sheet| later.release_look_alikes(sheet));
    later.tables.extend(own.map(|table| std::sync::Arc::new(Table { sheet, ..(**table).clone() })));
    later.relink();
    later
}

const STAFF: &str = "== Staff\nFront of house\n\nName | Team | Hourly rate\nAbel, Kim | Desk | 16\nBo Lind | Desk | 21.25\nCy | Bar | 18\n\
    == Availability\nName | Mon | Tue\nAbel, Kim | x |\nBo Lind | | X\nCy";

#[test]
fn each_layout_is_read_for_what_it_is() {
    let mut wrong = Vec::new();
    for (text, sentences, some_facts, count) in [
        (
            STAFF,
            "3 Staff, each with a Team and an Hourly rate; Availability: Yes or No for 3 Staff by 2 Days",
            "team of Abel, Kim = Desk; Availability of Bo Lind on Tue = Yes",
            12,
        ),
        (
            "== S\nRush orders\nID | Qty | Due\n1 | 5 | 2027-01-04\n2 | n/a | 2027-01-05\n\n3 | 7 | 2027-01-05\nTotal | 12\n* provisional figures",
            "3 Rush orders, each with a Qty and a Due",
            "Qty of 2 = null; Due of 3 = 2027-01-05",
            6,
        ),
        (
            "== Sheet1\nType | Price\nSofa | $1,200\nLamp | $35.50\n\nBudget | 50000",
            "2 Types, each with a Price; Single values: Budget",
            "Price of Sofa = 1200; Budget = 50000",
            3,
        ),
        (
            "== Sheet1\nPlants | | | Shops\nName | Capacity (t) | | Name | Order (t)\nGhent | 60 | | Lille | 30\nBreda | 45 | | Metz | 25\n\nCost\n| Lille | Metz | Total\nGhent | 4 | | 4\nBreda | 8 | 15 | 23",
            "2 Plants, each with a Capacity (t); 2 Shops, each with an Order (t); Cost: a number for 2 Plants by 2 Shops",
            "Cost of Ghent for Metz = null; Order of Metz = 25",
            8,
        ),
        (
            "== Leave\nPerson | Grade | 2027-01-05 | 2027-01-04\nAnn | 3 | ✓ | x\nBob | 4 | ✗ | ✓",
            "2 People, each with a Grade. Leave: Yes or No for 2 People by 2 Days",
            "Leave of Ann on 2027-01-04 = No; Leave of Bob on 2027-01-04 = Yes",
            6,
        ),
        (
            "== Lines\nOrder no. | Product | Qty\n1041 | Bolt | 20\n1041 | Nut | 35\n1042 | Bolt | 5",
            "3 pairs of Order and Product, each with a Qty",
            "Qty of 1041 for Nut = 35; Qty of 1042 for Nut = null",
            4,
        ),
        (
            "== Plan\nMonth | Jan | Feb | Mar\nDemand | 5 | 6 | 7\nOpen? | Y | N | Y",
            "3 Months, each with a Demand and a Yes or No for Open",
            "Demand in Feb = 6; Feb is open = No",
            6,
        ),
        (
            "== Inputs\nSetting | Value | Unit\nTruck size | 24 | t\nStart: | 2027-01-04\nDepot | Ghent",
            "Single values: Truck size, Start and Depot",
            "Start = 2027-01-04; Depot = Ghent",
            3,
        ),
        (
            "== Crew\nName | Rate | Hours\nKitchen\nAnn | 1 | 2\nBob | 3 | 4\n\nBar\nCy | 5 | 6\nTotal Energies | 5 | 7",
            "4 Crew, each with a Rate and Hours",
            "Rate of Cy = 5; Hours of Total Energies = 7",
            8,
        ),
        (
            "== Sales\nAmount | Note\n5 | a\n5 | a\n7 |",
            "3 Sales, each with an Amount and a Note",
            "Amount of 2 = 5; note of 3 = null",
            6,
        ),
        (
            "== Skills\nPerson | Skill\nAnn | Till\nAnn | Oven\nBob | Till",
            "3 pairs of Person and Skill",
            "Skills of Ann for Oven = Yes",
            3,
        ),
        (
            "== Roads\nFrom | To | km\nGhent | Lille | 70\nLille | Ghent | 72\nGhent | Metz | 300",
            "3 pairs of Place and Place, each with a km",
            "km from Lille to Ghent = 72",
            9,
        ),
        (
            "== North\nName | Wage\nAnn | 1\nBob | 2\n== South\nName | Wage\nCy | 3\nDee | 4",
            "2 Norths, each with a Wage; 2 Norths, each with a Wage",
            "Wage of Dee = 4",
            4,
        ),
        (
            "== Free\n| Mon | | Tue\nName | AM | PM | AM | PM\nAnn | x | | x | x\nBob | | x",
            "Free: Yes or No for 2 Items by 4 Slots",
            "Free of Ann in Mon PM = No; Free of Ann in Tue PM = Yes",
            8,
        ),
        (
            "== Staff\nName | Team | | Hours | Rate\nAnn | A | | 10 | 12\nBob | A | | 20 | 13",
            "2 Staff, each with a Team, Hours and a Rate",
            "Rate of Bob = 13",
            6,
        ),
        (
            "== S\nShop | Rent | | Week | Sales\nA | 1 | | 1 | 12\nB | 2 | | 2 | 13",
            "2 Shops, each with a Rent; 2 Weeks, each with Sales",
            "Sales in 2 = 13",
            4,
        ),
        (
            "== S\nPart | Price | Count\nA | 1,50 | 1.200\nB | 12,25 | 800",
            "2 Parts, each with a Price and a Count",
            "Count of A = 1200",
            4,
        ),
        (
            "== S\nShop | Sales\nEsso | 5\nShell | 6\nTotal | 4\nBP | 9\nAverage | 6\nMax | 9",
            "4 Shops, each with Sales",
            "Sales of Total = 4",
            4,
        ),
        (
            "== S\nJob | After\nCut |\nSand | Cut\nPaint | Cut\nPack | Paint, Sand",
            "4 Jobs, each with a list of Jobs as After",
            "Pack is after Sand = Yes; Sand is after Cut = Yes",
            4,
        ),
        (
            "== Cost\nPlant | Lille | Metz | Supply\nGhent | 4 | 5 | 100\nBreda | 7 | 3 | 150\nDemand | 80 | 90",
            "2 Plants, each with a Supply. Cost: a number for 2 Plants by 2 Columns. Each Column has a Demand",
            "Demand of Metz = 90; Supply of Breda = 150; Cost of Ghent for Metz = 5",
            8,
        ),
        (
            "== Km\n| A | B | C\nA | | 4 | 6\nB | | | 5\nC",
            "Km: a number for 3 Items by 3 Items, the same both ways",
            "Km from C to A = 6; Km from A to A = null",
            9,
        ),
        (
            "== S\nPart | Least | Price\nA | 5 | 1\nB | 10* | 2\nC | 3 | 2",
            "3 Parts, each with a Least (as text, since one is \"10*\") and a Price",
            "Least of B = 10*",
            6,
        ),
        (
            "== Cost\nRep | North | South | Total\nAnn | 1 | 2 | 3\nBob | 4 | 5 | 9",
            "Cost: a number for 2 Reps by 2 Columns",
            "Cost of Bob for South = 5",
            4,
        ),
    ] {
        let survey = survey(text);
        let said = survey.blocks.iter().map(|it| it.sentence()).collect::<Vec<_>>().join("; ");
        let reopened = reopened_copy(&survey.model());
        let (facts, messages) = (facts(&reopened), messages(&reopened));
        let has_facts = facts.len() == count && some_facts.split("; ").all(|it| facts.iter().any(|fact| fact == it));
        let is_right = said == sentences && messages.is_empty() && has_facts;
        wrong.extend((!is_right).then(|| format!("{said}\n{messages:?}\n{facts:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    assert!(
        !survey("== Notes\nRead this first.\nThen fill in the other sheets with your own figures.\n\n1 | 2\n7 | 3")
            .has_data()
    );
}

#[test]
fn a_guess_can_be_corrected() {
    let mut survey =
        survey("== Goods\nProduct | Sofa | Lamp\nPrice | 5 | 3\nWeight | 40 | 2\n\nOld | Cost\nBed | 1\nRug | 2");
    survey.set_layout(0, Layout::Sideways);
    survey.rename_thing("Product", "Article");
    survey.blocks[0].fields[2].role = Role::LeftOut;
    survey.blocks[1].is_used = false;
    assert_eq!(facts(&survey.model()), ["Price of Sofa = 5", "Price of Lamp = 3"]);
    assert!(checked(&survey.model()).model.glossary.type_named("Article").is_some());
}

#[test]
fn a_near_miss_is_pointed_out_and_not_guessed() {
    let mut document = survey(&STAFF.replace("Bo Lind | |", "Bo Lindt | |")).model();
    let [warning] = &checked(&document).diagnostics[..] else { panic!("{:?}", messages(&document)) };
    assert_eq!(
        document.locate(warning.place.unwrap()).map(|(sheet, at)| format!("{sheet}!{at}")).unwrap(),
        "Availability!A3"
    );
    assert!(facts(&document).contains(&"Hourly rate of Bo Lindt = null".to_owned()));
    apply_fix(&mut document, warning);
    assert_eq!((messages(&document).len(), facts(&document).len()), (0, 12));
}

#[test]
fn links_follow_next_months_sheets() {
    let later = "== Staff\nFront of house\nMay\n\n| Name | Hourly rate | Team\n| Abel, Kim | 17 | Desk\n| Dee | 30 | Shop\n\
        == Availability\nName | Mon | Tue | Wed\nDee | | | x";
    let document = moved(STAFF, later);
    assert_eq!(messages(&document), [""; 0]);
    assert!(
        ["Availability of Dee on Wed = Yes", "Hourly rate of Abel, Kim = 17"]
            .iter()
            .all(|it| facts(&document).contains(&(*it).to_owned()))
    );
    let mut refreshed = survey(STAFF).model();
    refreshed.take_data_from(&workbook(later)).unwrap();
    assert_eq!(facts(&refreshed), facts(&document));
    for (from, to, words) in [
        ("Hourly rate", "Pay per hour", "has no column \"Hourly rate\""),
        ("Name | Team", "Employee | Team", "has no column \"Name\""),
        ("== Staff", "== Staff 2027", "no sheet"),
        ("Bar | 18", "Bar |", "\"Hourly rate of Cy\" is empty"),
        ("rate\nAbel, Kim | Desk | 16", "rate | Skill\nAbel, Kim | Desk | 16 | Till", "is new"),
    ] {
        let mut document = moved(STAFF, &STAFF.replace(from, to));
        let found = checked(&document).diagnostics;
        apply_fix(
            &mut document,
            found.iter().find(|it| it.message.contains(words)).unwrap_or_else(|| panic!("{found:?}")),
        );
        assert_eq!(messages(&document), [""; 0], "{to}");
    }
}

#[test]
fn blocks_with_the_same_headings_keep_their_order() {
    let weeks = |rows: &str| {
        format!(
            "== S\nJan\nItem | Sold\n{rows}\n\nFeb\nItem | Sold\nA1 | 3\nB1 | 4\n\nMar\nItem | Sold\nA1 | 5\nB1 | 6"
        )
    };
    let document = moved(&weeks("A1 | 1\nB1 | 2\nC1 | 0\nD1 | 0\nE1 | 0\nF1 | 0\nG1 | 0"), &weeks("A1 | 1\nB1 | 2"));
    assert_eq!(
        facts(&document),
        [
            "Sold of A1 = 1",
            "Sold of B1 = 2",
            "Sold Feb of A1 = 3",
            "Sold Feb of B1 = 4",
            "Sold Mar of A1 = 5",
            "Sold Mar of B1 = 6"
        ]
    );
}

#[test]
fn a_row_added_in_the_studio_goes_above_the_total_and_into_it() {
    let mut document = survey("== Demand\nDay | Needed\nMon | 4\nTue | 5\nTotal | 9").model();
    let id = document.tables[0].id;
    document.set_texts(id, [(4, 0, "Wed"), (4, 1, "6")]);
    let reopened = reopened_copy(&document);
    assert_eq!(facts(&reopened), ["Needed on Mon = 4", "Needed on Tue = 5", "Needed on Wed = 6"]);
    assert_eq!(reopened.locate(Place::new(reopened.tables[0].id, 4, 1)).unwrap().1.to_string(), "B4");
    assert!(reopened.sheets[0].cells.iter().any(|(at, cell)| at.to_string() == "A5" && &*cell.text == "Total"));
}

#[test]
fn names_that_another_sheet_uses_are_the_key_in_any_column() {
    let found = survey(
        "== Staff\nHours | Rate | Team | Name\n32 | 15 | Bar | Ann\n32 | 18 | Bar | Bob\n16 | 14 | Desk | Cy\n\
         == Free\nName | Mon | Tue\nAnn | x |\nBob | x | x\nCy | | x",
    );
    let keys: Vec<&str> = found.blocks[0].keys().iter().map(|key| key.heading.as_str()).collect();
    assert_eq!(keys, ["Name"]);
}

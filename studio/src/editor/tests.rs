use cdmn_model::assist::Skeleton;
use cdmn_model::document::{GlossaryKind, Place, Policy, TableId, TableKind};
use cdmn_model::typed::Glossary;
use cdmn_model::{Document, xlsx};
use fastrand::Rng;

use super::*;

const MODEL: &str = "## Prices\nU | Size || Price\nS || 1\nM || 2\nL || 3\n## Goal\nGet all models\n>> E1\n## Type\nName | Type | Values\nT | String | S, M, L\n## A remark";

fn editor_at(row: usize, column: usize) -> Editor {
    let mut editor = Editor::new(Document::from_text(MODEL));
    editor.select(Place::new(TableId(0), row, column));
    editor
}

fn rows_of(table: &Table) -> Vec<String> {
    table.rows.iter().skip(1).map(|row| row.iter().map(|cell| &*cell.text).collect::<Vec<_>>().join("|")).collect()
}

#[track_caller]
fn shows(editor: &Editor, expected: &[&str]) {
    assert_eq!(rows_of(editor.document().table(TableId(0)).unwrap()), expected);
}

#[test]
fn typing_under_the_last_row_adds_one_and_enter_returns_to_the_first_tab() {
    let mut editor = editor_at(5, 1);
    for (size, price) in [("XL", "4"), ("XXL", "5")] {
        editor.type_text(size);
        editor.tab(false);
        editor.type_text(price);
        editor.enter(false);
    }
    shows(&editor, &["U|Size|Price", "1|S|1", "2|M|2", "3|L|3", "4|XL|4", "5|XXL|5"]);
}

#[test]
fn escape_keeps_the_cell_and_control_arrows_find_the_edge_of_a_block() {
    let mut editor = editor_at(2, 1);
    editor.type_text("oops");
    editor.cancel();
    editor.extend(Direction::Down, Reach::Block);
    assert_eq!(editor.copy().unwrap(), "S\nM\nL");
    assert!(!editor.can_undo());
}

#[test]
fn a_paste_from_a_spreadsheet_grows_the_table_in_one_step() {
    let mut editor = editor_at(4, 1);
    editor.paste("\"two\r\nlines\"\t\"a\", \"b\"\tnew\r\n\r\nz\t9\r\n", &Glossary::default()).unwrap();
    shows(&editor, &["U|Size|Price|", "1|S|1|", "2|M|2|", "3|two\nlines|\"a\", \"b\"|new", "4|||", "5|z|9|"]);
    let copied = editor.copy().unwrap();
    assert_eq!(clipboard::pasted_rows(&copied), [["two\nlines", "\"a\", \"b\"", "new"], ["", "", ""], ["z", "9", ""]]);
    editor.undo();
    assert_eq!(editor.document(), &Document::from_text(MODEL));
}

#[test]
fn a_filter_shields_the_rows_that_it_hides() {
    let mut editor = editor_at(3, 1);
    editor.type_text("Small");
    editor.set_filter(TableId(0), "l");
    editor.select(Place::new(TableId(0), 3, 2));
    editor.select_columns();
    editor.set_selection(Selection { cursor: Spot { row: 3, column: 2 }, ..editor.selection().unwrap() });
    editor.fill_down();
    shows(&editor, &["U|Size|Price", "1|S|1", "2|Small|2", "3|L|2"]);
    editor.select_all();
    editor.restructure(Restructure::DeleteRows);
    shows(&editor, &["U|Size|Price", "1|S|1"]);
}

#[test]
fn rows_and_columns_move_and_switch_sides() {
    let mut editor = editor_at(2, 1);
    editor.restructure(Restructure::MoveRowsDown);
    editor.restructure(Restructure::DuplicateColumns);
    editor.restructure(Restructure::SwitchSide);
    shows(&editor, &["U|Size|Size|Price", "1|M|M|2", "2|S|S|1", "3|L|L|3"]);
    assert_eq!(editor.current_table().unwrap().inputs, 1);
}

#[test]
fn replace_all_ignores_case_unless_asked() {
    let mut editor = editor_at(2, 1);
    assert_eq!(editor.replace_all(&Search { text: "PRICE".to_owned(), ..Search::default() }, "Fee"), 2);
    assert_eq!(editor.replace_all(&Search { text: "S".to_owned(), matches_case: true, is_whole_cell: true }, "XS"), 1);
    shows(&editor, &["U|Size|Fee", "1|XS|1", "2|M|2", "3|L|3"]);
}

fn random_gesture(editor: &mut Editor, random: &mut Rng) {
    use Restructure::*;
    let directions = [Direction::Up, Direction::Down, Direction::Left, Direction::Right];
    let (direction, reach) = (
        random.choice(directions).unwrap(),
        random.choice([Reach::Step, Reach::Step, Reach::Page, Reach::Block, Reach::Edge]).unwrap(),
    );
    let text = random.choice(["x", "7", "é >", "=1+1", "-", "0.50"]).unwrap();
    let is_corner = editor.cursor().is_some_and(|place| (place.row, place.column) == (1, 0));
    let actions = [
        InsertRowsAbove,
        InsertRowsBelow,
        DuplicateRows,
        DeleteRows,
        MoveRowsUp,
        MoveRowsDown,
        AddInput,
        AddOutput,
        InsertColumnLeft,
        InsertColumnRight,
        DuplicateColumns,
        DeleteColumns,
        MoveColumnLeft,
        MoveColumnRight,
        SwitchSide,
        DuplicateTable,
        DeleteTable,
        MoveTableUp,
        MoveTableDown,
    ];
    match random.usize(..18) {
        0..=2 => editor.go(direction, reach),
        3 => editor.extend(direction, reach),
        4 => editor.tab(random.bool()),
        5 => editor.go_to_table(random.isize(-1..=1)),
        6 | 7 if !is_corner => {
            editor.type_text(text);
            editor.enter(random.bool());
        }
        8 if !is_corner => drop(editor.paste(&[text, "\tb\tc\n", text, "\n\n"].concat(), &Glossary::default())),
        9 => editor.fill_down(),
        10 => editor.add_table(
            random.choice([Skeleton::Rules(Policy::First), Skeleton::Glossary(GlossaryKind::Constant)]).unwrap(),
            &Glossary::default(),
        ),
        11 => editor
            .selection()
            .into_iter()
            .for_each(|selection| editor.set_filter(selection.table, random.choice(["", "x", "1"]).unwrap())),
        12 => drop(editor.replace_all(&Search { text: "x".to_owned(), ..Search::default() }, text)),
        _ => editor.restructure(random.choice(actions).unwrap()),
    }
}

#[test]
fn undo_restores_the_document_after_any_edits_and_redo_repeats_them() {
    for seed in 0..300 {
        let (mut random, mut editor) = (Rng::with_seed(seed), editor_at(2, 1));
        let mut states = vec![editor.document().clone()];
        for _ in 0..40 {
            let version = editor.version();
            random_gesture(&mut editor, &mut random);
            if editor.version() != version {
                states.push(editor.document().clone());
            }
        }
        for state in states.iter().rev() {
            assert_eq!(editor.document(), state, "seed {seed}");
            editor.undo();
        }
        for state in &states {
            assert_eq!(editor.document(), state, "seed {seed}");
            editor.redo();
        }
    }
}

/// What saving must keep of each table: all but its wholly empty rows and columns.
fn substance(document: &Document) -> Vec<(TableKind, usize, Vec<Vec<String>>)> {
    let of_table = |table: &Table| {
        let columns: Vec<usize> = (table.first_column()..table.width())
            .filter(|&column| (1..table.rows.len()).any(|row| !matches!(table.text(row, column), "" | "?")))
            .collect();
        let rows = (1..table.rows.len())
            .map(|row| columns.iter().map(|&column| table.text(row, column).to_owned()).collect::<Vec<_>>());
        let inputs = columns.iter().filter(|&&column| table.kind == TableKind::Rules && column <= table.inputs).count();
        (table.kind, inputs, rows.filter(|row| !row.concat().is_empty()).collect::<Vec<_>>())
    };
    let mut tables: Vec<_> =
        document.tables.iter().map(|table| of_table(table)).filter(|(_, _, rows)| !rows.is_empty()).collect();
    tables.sort_by_key(|table| format!("{table:?}"));
    tables
}

#[test]
fn whatever_was_edited_is_the_same_after_saving_and_opening() {
    for seed in 0..600 {
        let (mut random, mut editor) = (Rng::with_seed(seed), editor_at(2, 1));
        (0..30).for_each(|_| random_gesture(&mut editor, &mut random));
        let reopened = xlsx::read(&xlsx::write(editor.document()).unwrap()).unwrap();
        assert_eq!(substance(&reopened), substance(editor.document()), "seed {seed}");
        assert!(reopened.sheets[0].cells.values().any(|cell| &*cell.text == "A remark"), "seed {seed}");
    }
}

#[test]
fn rows_are_sorted_and_dragged_and_keep_their_numbers_in_order() {
    let mut editor = editor_at(2, 1);
    editor.restructure(Restructure::SortAscending);
    shows(&editor, &["U|Size|Price", "1|L|3", "2|M|2", "3|S|1"]);
    editor.select(Place::new(TableId(0), 4, 1));
    editor.drop_rows_at(2);
    shows(&editor, &["U|Size|Price", "1|S|1", "2|L|3", "3|M|2"]);
}

#[test]
fn the_fill_handle_continues_a_series_in_data_and_repeats_a_rule() {
    for (policy, last) in [("D", "4|Week 4|8"), ("U", "4|Week 2|4")] {
        let mut editor =
            Editor::new(Document::from_text(&format!("## T\n{policy} | A || B\nWeek 1 || 2\nWeek 2 || 4")));
        editor.select(Place::new(TableId(0), 2, 1));
        editor.extend_to(Spot { row: 3, column: 2 });
        editor.fill_to(5);
        assert_eq!(rows_of(editor.current_table().unwrap())[4], last);
    }
}

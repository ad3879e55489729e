//! How fluid the window stays with a table of 20,000 rows and 10 columns, and with an answer of 500 by 365 cells.
//!
//! Frames are run and tessellated without a display, so the times are the CPU's share and leave out the GPU's.

#![allow(clippy::unwrap_used)]

mod answers;

use std::time::{Duration, Instant};

use cdmn_model::document::Place;
use cdmn_model::{Document, Sheets, xlsx};
use cdmn_studio::project::Project;
use cdmn_studio::window::{Command, Environment, Studio, Tab};
use egui::{Context, Event, Key, Modifiers, MouseWheelUnit, RawInput, Rect, TouchPhase, pos2, vec2};

const ROWS: usize = 20_000;
const FRAME_INTERVAL: Duration = Duration::from_millis(8);

fn main() {
    println!(
        "| 20,000 x 10 | Open | Scrolling frame (mean, 95%) | Typing frame (mean, 95%) | Keystroke to mistake (median, worst) | Idle frames |"
    );
    println!("|---|---|---|---|---|---|");
    println!("| Target | under 1000 ms | under 8 ms | under 8 ms | under 50 ms | 0 |");
    measure("Data table", &data_model());
    measure("Decision table", &decision_model());
    measure_answer();
    answers::measure();
}

fn columns(text: impl Fn(usize) -> String) -> String {
    (0..9).map(text).collect::<Vec<_>>().join(" | ")
}

fn data_model() -> String {
    let functions: String = (0..9).map(|column| format!("figure{column} of Client | Int\n")).collect();
    let rows: String = (0..ROWS)
        .map(|row| format!("client {row} || {}\n", columns(|column| (row * 7 + column * 131).to_string())))
        .collect();
    format!(
        "## Type\nName | Type | Values\nClient | String | -\n## Function\nName | Type\n{functions}## Big\nD | Client || {}\n{rows}",
        columns(|column| format!("figure{column} of Client"))
    )
}

fn decision_model() -> String {
    let constants: String = (0..10).map(|column| format!("Figure{column} | Int\n")).collect();
    let test = |row: usize, column: usize| {
        [format!("[{row}..{}]", row + column), "-".to_owned(), format!("> {row}")][(row + column) % 3].clone()
    };
    let rows: String = (0..ROWS).map(|row| format!("{} || {row}\n", columns(|column| test(row, column)))).collect();
    format!(
        "## Constant\nName | Type\n{constants}## Big\nF | {} || Figure9\n{rows}",
        columns(|column| format!("Figure{column}"))
    )
}

struct Rig {
    context: Context,
    studio: Studio,
    started: Instant,
}

impl Rig {
    fn new(folder: Option<std::path::PathBuf>) -> Self {
        let context = Context::default();
        let studio = Studio::new(&context, Environment { folder, file_dialog: None });
        let mut rig = Self { context, studio, started: Instant::now() };
        rig.frame(Vec::new());
        rig
    }

    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1920.0, 1080.0))),
            time: Some(self.started.elapsed().as_secs_f64()),
            events,
            ..RawInput::default()
        };
        let (start, used) = (Instant::now(), thread_time());
        let mut output = self.context.run_ui(input, |ui| self.studio.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        let spent = start.elapsed();
        std::thread::sleep(FRAME_INTERVAL.saturating_sub(spent).max(Duration::from_micros(1)));
        thread_time().zip(used).map_or(spent, |(now, before)| now - before)
    }

    fn scroll(&mut self) -> Vec<Duration> {
        self.frame(vec![Event::PointerMoved(pos2(700.0, 600.0))]);
        let wheel = Event::MouseWheel {
            source: egui::MouseWheelSource::Wheel,
            unit: MouseWheelUnit::Point,
            delta: vec2(0.0, -120.0),
            phase: TouchPhase::Move,
            modifiers: Modifiers::NONE,
        };
        (0..300).map(|_| self.frame(vec![wheel.clone()])).collect()
    }

    fn run_until(&mut self, is_done: impl Fn(&Project) -> bool) {
        while !self.studio.project().is_some_and(&is_done) {
            self.frame(Vec::new());
        }
    }
}

/// The CPU time of this thread, where Linux tells it. It is brought up to date whenever the thread sleeps.
fn thread_time() -> Option<Duration> {
    Some(Duration::from_nanos(
        std::fs::read_to_string("/proc/thread-self/schedstat").ok()?.split(' ').next()?.parse().ok()?,
    ))
}

fn press(key: Key) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE }
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1}", time.as_secs_f64() * 1000.0)
}

fn mean_and_high(mut times: Vec<Duration>) -> String {
    times.sort();
    format!(
        "{}, {} ms",
        milliseconds(times.iter().sum::<Duration>() / times.len() as u32),
        milliseconds(times[times.len() * 95 / 100])
    )
}

fn measure(name: &str, text: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("big.xlsx");
    std::fs::write(&path, xlsx::write(&Document::from_text(text)).unwrap()).unwrap();
    let mut rig = Rig::new(Some(folder.path().to_owned()));
    let start = Instant::now();
    rig.studio.open(path, Sheets::Automatic);
    rig.run_until(Project::is_checked);
    let opening = start.elapsed();

    let editor = &mut rig.studio.project_mut().unwrap().editor;
    let table = editor.document().tables.last().unwrap().id;
    editor.select(Place::new(table, 2, 1));
    rig.studio.perform(Command::FillPane, &rig.context);
    let scrolling = rig.scroll();

    let (mut typing, mut delays) = (Vec::new(), Vec::new());
    for row in 10_000..10_020 {
        let place = Place::new(table, row, 10);
        rig.studio.project_mut().unwrap().editor.select(place);
        typing.extend(
            [Vec::new(), vec![Event::Text("1".to_owned())], vec![Event::Text("2".to_owned())]]
                .map(|events| rig.frame(events)),
        );
        let start = Instant::now();
        typing.push(rig.frame(vec![Event::Text("x".to_owned())]));
        rig.run_until(|project| !project.diagnostics_at(place, "12x").is_empty());
        delays.push(start.elapsed());
        typing.extend([Key::Backspace, Key::Enter].map(|key| rig.frame(vec![press(key)])));
    }
    delays.sort();

    rig.run_until(Project::is_checked);
    (0..200).for_each(|_| _ = rig.frame(Vec::new()));
    let idle_frames = (0..100).filter(|_| (rig.frame(Vec::new()), rig.context.has_requested_repaint()).1).count();
    let delays = format!("{}, {} ms", milliseconds(delays[delays.len() / 2]), milliseconds(delays[delays.len() - 1]));
    println!(
        "| {name} | {} ms | {} | {} | {delays} | {idle_frames} |",
        opening.as_millis(),
        mean_and_high(scrolling),
        mean_and_high(typing)
    );
}

fn measure_answer() {
    let text = "## Type\nName | Type | Values\nPerson | Int | [1..500]\nDay | Int | [1..365]\n## Relation\nName\nPerson works on Day\n\
        ## Cover\nE* | Day || count(Person works on Day)\n- || >= 100";
    let mut rig = Rig::new(None);
    rig.studio.start_with("Year", Document::from_text(text));
    [Command::Solve, Command::Show(Tab::Answer)]
        .into_iter()
        .for_each(|command| rig.studio.perform(command, &rig.context));
    rig.run_until(|project| project.planning.review.is_some() && !project.is_solving() && project.is_reviewed());
    let scrolling = rig.scroll();

    let project = rig.studio.project_mut().unwrap();
    let plan = project.planning.base().unwrap().plan.clone();
    let (works, start) = (plan.model.open_symbols()[0], Instant::now());
    project.pin(&plan.model, &[((works, 0), Some(cdmn_model::Value::Bool(!plan.solution.value(works, 0).is_yes())))]);
    let mut frames = Vec::new();
    while !rig.studio.project().is_some_and(Project::is_reviewed) {
        frames.push(rig.frame(Vec::new()));
    }
    let (judged, slowest) = (start.elapsed().as_millis(), frames.into_iter().max().unwrap_or_default());
    println!(
        "\n| Answer of 500 x 365 | Scrolling frame (mean, 95%) | An edit is judged | Slowest frame meanwhile |\n|---|---|---|---|"
    );
    println!("| Roster | {} | {judged} ms | {} ms |", mean_and_high(scrolling), milliseconds(slowest));
}

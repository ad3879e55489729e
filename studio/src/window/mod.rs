pub fn run(_: Option<std::path::PathBuf>, _: cdmn_model::Sheets) -> Result<(), String> {
    Ok(())
}

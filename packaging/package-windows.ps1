# Builds a .zip in target\packages. Untested: it has never been run on Windows.
# Z3's wheel has no import library, so set CDMN_Z3_DIR to the bin folder of a Z3 release for Windows.
$ErrorActionPreference = 'Stop'
Set-Location (Join-Path $PSScriptRoot '..')
if (-not $env:CDMN_Z3_DIR) { throw 'Set CDMN_Z3_DIR to the folder that holds libz3.dll and libz3.lib.' }
cargo build --workspace --release --locked
if ($LASTEXITCODE) { throw 'The build failed.' }

$folder = 'target\packages\cdmn-studio'
New-Item -ItemType Directory -Force $folder | Out-Null
Copy-Item target\release\cdmn-studio.exe, "$env:CDMN_Z3_DIR\*.dll", docs -Destination $folder -Recurse -Force
Copy-Item (& target\release\cdmn-studio.exe engines-folder) -Destination "$folder\engines" -Recurse -Force
python packaging\licences.py "$folder\Licences.txt"
if ($LASTEXITCODE) { throw 'The licences could not be collected.' }
$version = (& "$folder\cdmn-studio.exe" --version).Split(' ')[1]
Compress-Archive -Force $folder "target\packages\cdmn-studio-$version-windows.zip"

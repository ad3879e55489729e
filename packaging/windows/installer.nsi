; A per-user installer. package-windows.sh defines VERSION, FILES, REMOVALS, ICON and OUT.

Target amd64-unicode
SetCompressor /SOLID lzma
RequestExecutionLevel user
ManifestDPIAware true

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define NAME "cDMN Studio"
!define PROGRAM "$INSTDIR\cdmn-studio.exe"
!define FILE_CLASS "cDMNStudio.Model"
!define CLASSES "Software\Classes"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\cdmn-studio"
!define APP_PATH "Software\Microsoft\Windows\CurrentVersion\App Paths\cdmn-studio.exe"
!define EXIT_STILL_OPEN 2

Name "${NAME}"
BrandingText "${NAME} ${VERSION}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileDescription "${NAME} setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The ${NAME} authors"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "${NAME} will be removed. Your workbooks, settings and unsaved work stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro ForEachExtension ACTION
    !insertmacro ${ACTION} xlsx
    !insertmacro ${ACTION} xlsm
    !insertmacro ${ACTION} csv
    !insertmacro ${ACTION} dmn
!macroend

; This adds to "Open with", and leaves the default program as it is.
!macro OfferFor EXTENSION
    WriteRegStr HKCU "${CLASSES}\.${EXTENSION}\OpenWithProgids" "${FILE_CLASS}" ""
!macroend

!macro WithdrawFor EXTENSION
    DeleteRegValue HKCU "${CLASSES}\.${EXTENSION}\OpenWithProgids" "${FILE_CLASS}"
!macroend

!macro RefreshExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

; A running program can't be written to. It is never closed for the user, since it may hold unsaved work.
!macro WaitUntilClosed
    ${DoWhile} ${FileExists} "${PROGRAM}"
        ClearErrors
        FileOpen $0 "${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Close ${NAME}, then try again." /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${EXIT_STILL_OPEN}
            Quit
        ${EndIf}
    ${Loop}
!macroend

Section
    !insertmacro WaitUntilClosed
    ; Only the earlier version knows which files are its own.
    ${If} ${FileExists} "${PROGRAM}"
    ${AndIf} ${FileExists} "$INSTDIR\Uninstall cDMN Studio.exe"
        ExecWait '"$INSTDIR\Uninstall cDMN Studio.exe" /S _?=$INSTDIR'
    ${EndIf}

    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\Uninstall cDMN Studio.exe"
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PROGRAM}"

    WriteRegStr HKCU "${CLASSES}\${FILE_CLASS}" "" "${NAME} model"
    WriteRegStr HKCU "${CLASSES}\${FILE_CLASS}\DefaultIcon" "" "${PROGRAM},0"
    WriteRegStr HKCU "${CLASSES}\${FILE_CLASS}\shell\open\command" "" '"${PROGRAM}" "%1"'
    !insertmacro ForEachExtension OfferFor
    WriteRegStr HKCU "${APP_PATH}" "" "${PROGRAM}"
    !insertmacro RefreshExplorer

    WriteRegStr HKCU "${ENTRY}" DisplayName "${NAME}"
    WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" DisplayIcon "${PROGRAM},0"
    WriteRegStr HKCU "${ENTRY}" Publisher "${NAME}"
    WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\Uninstall cDMN Studio.exe"'
    WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\Uninstall cDMN Studio.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" NoModify 1
    WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
    ${GetSize} "$INSTDIR" "/S=0K" $0 $1 $2
    WriteRegDWORD HKCU "${ENTRY}" EstimatedSize $0
SectionEnd

Section Uninstall
    !insertmacro WaitUntilClosed
    ; File by file, since the user may keep their own in this folder.
    !include "${REMOVALS}"
    Delete "$INSTDIR\Uninstall cDMN Studio.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\${NAME}.lnk"

    !insertmacro ForEachExtension WithdrawFor
    DeleteRegKey HKCU "${CLASSES}\${FILE_CLASS}"
    DeleteRegKey HKCU "${APP_PATH}"
    DeleteRegKey HKCU "${ENTRY}"
    !insertmacro RefreshExplorer
SectionEnd

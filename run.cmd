@echo off
rem Lets PowerShell and cmd type ./run: it starts the real one in the Bash of Git for Windows.
rem Not the bash on PATH, which is usually WSL's.
setlocal
set "git=%ProgramFiles%\Git"
for /f "delims=" %%p in ('git --exec-path 2^>nul') do if exist "%%~fp\..\..\..\bin\bash.exe" set "git=%%~fp\..\..\.."
if not exist "%git%\bin\bash.exe" (
    echo error: ./run needs Git for Windows, with its Bash. See docs/setup.md. 1>&2
    exit /b 1
)
set "script=%~dp0run"
"%git%\bin\bash.exe" "%script:\=/%" %*
exit /b %errorlevel%

@echo off
rem Double-click to install, upgrade or repair esg-xl for yourself. No administrator is needed.
setlocal
if not exist "%~dp0run.py" goto no_folder
if exist "%~dp0python\python.exe" goto own_python
set "ESG_PYTHON=py -3"
%ESG_PYTHON% -c "" >nul 2>&1 || set "ESG_PYTHON=python"
%ESG_PYTHON% -c "" >nul 2>&1
if errorlevel 1 goto no_python
%ESG_PYTHON% "%~dp0run.py" install %*
set "ESG_RESULT=%errorlevel%"
goto done

:own_python
rem -I ignores other programs' settings for Python, and -B writes nothing into this folder.
"%~dp0python\python.exe" -I -B "%~dp0run.py" install %*
set "ESG_RESULT=%errorlevel%"
goto done

:no_python
echo Python was not found. Install Python 3.11 or later from python.org, and try again.
echo If you may not install Python, ask a colleague for a bundle: see docs\install.md.
set "ESG_RESULT=2"
goto done

:no_folder
echo run.py is not beside this file. Unzip the whole folder first, and try again.
set "ESG_RESULT=2"

:done
pause
exit /b %ESG_RESULT%

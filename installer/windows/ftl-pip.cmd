@echo off
rem pip for plugin packages. They go beside the private Python, so that an upgrade keeps them.
setlocal
for %%F in ("%~dp0..\packages") do set "PIP_PREFIX=%%~fF"
set "PYTHONPATH=%PIP_PREFIX%\Lib\site-packages"
set "PYTHONHOME="
set "PIP_DISABLE_PIP_VERSION_CHECK=1"
"%~dp0..\runtime\python-for-pip.exe" -s -P -m pip %*

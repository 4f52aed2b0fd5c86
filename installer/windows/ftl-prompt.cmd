@echo off
set "PATH=%~dp0;%PATH%"
title FTL Desktop
echo Try: ftl demo, ftl doctor or ftl --help

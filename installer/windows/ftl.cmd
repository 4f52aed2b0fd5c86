@"%~dp0..\runtime\python.exe" -m ftl_desktop %*

"""Marks for tests that need another program. With CI set they run regardless, and so fail without it."""

import os
import shutil

import pytest


def needs(what, found):
    return pytest.mark.skipif(not (found or os.environ.get("CI")), reason=f"needs {what}")


needs_libreoffice = needs("LibreOffice", shutil.which("soffice"))
needs_pdftotext = needs("pdftotext", shutil.which("pdftotext"))

// This file is linked into programs that are built with AddressSanitizer, so that leak reports
// leave out what Open MPI never frees.

// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer looks for this name.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libmpi.so\nleak:libopen-pal\nleak:libopen-rte\nleak:libpmix\nleak:libevent\n"
         "leak:libhwloc\nleak:/mca_\nleak:/hwloc/\nleak:vasprintf\n";
}

// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" const char* __lsan_default_options() { return "print_suppressions=0"; }

/// Keeps Open MPI's plug-ins loaded, as a suppression cannot name one that is gone.
extern "C" int dlclose(void* /*library*/) { return 0; }

"""What the benchmark, Table 1 and Figure 2 share."""

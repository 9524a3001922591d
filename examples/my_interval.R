# An estimator in R, scored on simcover's paths:
#
#   simcover benchmark --export paths --replications 100
#   Rscript examples/my_interval.R paths my_interval.csv
#   simcover benchmark my_interval.csv --replications 100

# The t interval on ten batch means.
my_interval <- function(x, level) {
  batches <- matrix(tail(x, length(x) %/% 10 * 10), ncol = 10)
  t.test(colMeans(batches), conf.level = level)$conf.int
}

intervals_of <- function(entry, folder, level) {
  paths <- file(file.path(folder, entry$values), "rb")
  on.exit(close(paths))
  ends <- replicate(entry$replications, {
    x <- readBin(paths, "double", entry$size, endian = "little")
    # A missing end is scored as a failure.
    tryCatch(my_interval(x, level), error = function(error) c(NA, NA))
  })
  data.frame(
    scenario = entry$scenario, seed = entry$seed, replication = seq_len(entry$replications) - 1,
    level = level, low = ends[1, ], high = ends[2, ]
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
index <- read.csv(file.path(folder, "scenarios.csv"), colClasses = c(seed = "character"))
tables <- lapply(split(index, seq_len(nrow(index))), intervals_of, folder, level = 0.9)
write.csv(do.call(rbind, tables), arguments[2], row.names = FALSE)

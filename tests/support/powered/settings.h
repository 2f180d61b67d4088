/* Each number of the simulation is an argument, NAME=VALUE. __init__.py explains them. */

#ifndef SETTINGS_H
#define SETTINGS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *text_setting(char **arguments, const char *name)
{
    size_t length = strlen(name);

    for (; *arguments != NULL; arguments++) {
        if (strncmp(*arguments, name, length) == 0 && (*arguments)[length] == '=')
            return *arguments + length + 1;
    }
    fprintf(stderr, "%s is not given\n", name);
    exit(EXIT_FAILURE);
}

static double setting(char **arguments, const char *name)
{
    return atof(text_setting(arguments, name));
}

#endif

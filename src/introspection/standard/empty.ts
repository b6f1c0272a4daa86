import type { Family } from '../../builtins/declare.js';
import { standardView } from '../system-views.js';

const WRAPPER = 'foreign_data_wrapper_catalog, foreign_data_wrapper_name';
const SERVER = 'foreign_server_catalog, foreign_server_name';
const OPTION = 'option_name, option_value text';

/** A database here has no foreign data and no transforms. */
export const emptyStandardViews: Family = () => [
  standardView('column_options', `table_*, column_name, ${OPTION}`),
  standardView(
    'foreign_data_wrappers',
    `${WRAPPER}, authorization_identifier, library_name text, foreign_data_wrapper_language text`,
  ),
  standardView('foreign_data_wrapper_options', `${WRAPPER}, ${OPTION}`),
  standardView(
    'foreign_servers',
    `${SERVER}, ${WRAPPER}, foreign_server_type text, foreign_server_version text, authorization_identifier`,
  ),
  standardView('foreign_server_options', `${SERVER}, ${OPTION}`),
  standardView('foreign_tables', `foreign_table_*, ${SERVER}`),
  standardView('foreign_table_options', `foreign_table_*, ${OPTION}`),
  standardView('user_mappings', `authorization_identifier, ${SERVER}`),
  standardView('user_mapping_options', `authorization_identifier, ${SERVER}, ${OPTION}`),
  standardView('transforms', 'udt_*, specific_*, group_name, transform_type text'),
];
